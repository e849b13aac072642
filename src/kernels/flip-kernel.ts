import { flips } from '#kernels';
import { DENSE_FROM, LARGEST_DENSE, type Lines } from './lines.js';
import { allocate, compile } from './module.js';

/** A binary problem whose objective the kernel rounds to integers after multiplying it by `scale`. */
export interface KernelProblem {
  /** Under it, no slope may overflow 32 bits. */
  readonly scale: number;
  readonly linear: Float64Array;
  readonly terms: { readonly first: Int32Array; readonly second: Int32Array; readonly coefficient: Float64Array };
  /** The terms by variable. Asked for only when they are too few for a square matrix. */
  readonly neighbours: () => Lines;
  readonly rows: readonly KernelRow[];
  /** The variables that each is in conflict with. Only relocations need them. */
  readonly rivals?: { readonly start: Int32Array; readonly index: Int32Array };
}

export interface KernelRow {
  /** One for each variable. */
  readonly coefficients: Float64Array;
  readonly lower: number;
  readonly upper: number;
  /** A first price for breaking the row by 1. */
  readonly weight: number;
}

/** In the order of the kernel's `State` class, after its counters. */
export interface TabuSettings {
  readonly riseTenure: number;
  readonly fallTenure: number;
  readonly noiseScale: number;
  readonly growth: number;
  readonly decay: number;
  readonly idleDecay: number;
}

interface Exports {
  tabuMoves(layout: number, count: number, patience: number): number;
  relocations(layout: number, count: number, temperature: number): void;
  flipVariable(layout: number, variable: number): void;
}

const OBJECTIVE = 0;
const BEST_OBJECTIVE = 1;
const TABU_SETTINGS = 5;
const WEIGHT_RANGE = 1e4;

let compiled: WebAssembly.Module | undefined;

/** One walk over a problem with few rows, in a memory of its own. It starts with every variable at 0. */
export class FlipKernel {
  private readonly exports: Exports;
  private readonly layout: number;
  private readonly direction: Float32Array;
  private readonly bestDirection: Float32Array;
  private readonly tilt: Float32Array;
  private readonly tabuUntil: Int32Array;
  private readonly state: Float64Array;
  private readonly variables: number;

  constructor({ scale, linear, terms, neighbours, rows, rivals }: KernelProblem, noise: () => number) {
    compiled ??= compile(flips);
    const n = linear.length;
    const m = rows.length;
    const entries = 2 * terms.first.length;
    const size = 4 * Math.ceil(n / 4);
    const isDense = rivals !== undefined || (size <= LARGEST_DENSE && entries >= DENSE_FROM * n * n);
    const words = {
      slope: size,
      direction: size,
      tabuUntil: size,
      noise: 2 * size,
      tilt: size,
      steps: size * m,
      coefficients: 2 * size * m,
      rows: 12 * m,
      splats: 12 * m + 8,
      products: isDense ? size * size : entries,
      start: isDense ? 0 : n + 1,
      index: isDense ? 0 : entries,
      best: size,
      state: 22,
      ones: size,
      rivalStart: rivals?.start.length ?? 0,
      rivalIndex: rivals?.index.length ?? 0,
      layout: 19,
    };
    const { exports, at, ints, floats, doubles } = allocate(compiled, words);
    this.exports = exports as Exports;

    const { layout, ...addresses } = { ...at, start: isDense ? 0 : at.start };
    ints('layout').set([size, m, ...Object.values(addresses)]);
    ints('slope').set(linear.map((cost) => Math.round(scale * cost)));
    floats('noise').set(Array.from({ length: 2 * size }, noise));
    ints('rivalStart').set(rivals?.start ?? []);
    ints('rivalIndex').set(rivals?.index ?? []);
    const steps = floats('steps');
    const coefficients = doubles('coefficients');
    const matrix = ints('products');
    rows.forEach(({ coefficients: values, lower, upper, weight }, row) => {
      doubles('rows').set([0, lower, upper, weight, weight / WEIGHT_RANGE, weight * WEIGHT_RANGE], 6 * row);
      for (let k = 0; k < n; k++) {
        steps[4 * ((k >> 2) * m + row) + (k & 3)] = values[k];
        coefficients[k * m + row] = values[k];
      }
    });
    if (isDense) scatter(terms, scale, size, matrix);
    else {
      const { start, index, value } = neighbours();
      for (let entry = 0; entry < entries; entry++) matrix[entry] = Math.round(scale * value[entry]);
      ints('start').set(start);
      ints('index').set(index);
    }
    this.layout = layout;
    this.variables = n;
    this.state = doubles('state');
    this.direction = floats('direction').fill(1, 0, n);
    this.bestDirection = floats('best');
    this.tilt = floats('tilt');
    this.tabuUntil = ints('tabuUntil').fill(2 ** 31 - 1, n);
  }

  /** The objective of the round's best feasible point; Infinity while there is none. */
  get bestObjective(): number {
    return this.state[BEST_OBJECTIVE];
  }

  bestPoint(): Float64Array {
    const x = new Float64Array(this.variables);
    for (let k = 0; k < x.length; k++) x[k] = this.bestDirection[k] < 0 ? 1 : 0;
    return x;
  }

  /** Row weights carry over from the last round. Relocations need no settings. */
  startRound(x: Float64Array, seed: number, settings?: TabuSettings): void {
    for (let k = 0; k < x.length; k++) {
      const isOne = this.direction[k] < 0;
      if (isOne !== x[k] > 0) this.exports.flipVariable(this.layout, k);
    }
    this.tabuUntil.fill(0, 0, this.variables);
    this.state.set([this.state[OBJECTIVE], Infinity, 0, 0, 1 + seed]);
    if (!settings) return;
    const { riseTenure, fallTenure, noiseScale, growth, decay, idleDecay } = settings;
    this.state.set([riseTenure, fallTenure, noiseScale, growth, decay, idleDecay], TABU_SETTINGS);
  }

  /** From now on, moves are chosen as if the variables had these costs on top. Points are valued without them. */
  tiltBy(costs: Float64Array): void {
    for (let k = 0; k < costs.length; k++) this.tilt[k] = this.direction[k] * costs[k];
  }

  /** Gives the number of moves made, which is less than `count` once `patience` of them have brought nothing. */
  move(count: number, patience: number): number {
    return this.exports.tabuMoves(this.layout, count, patience);
  }

  /** Proposes `count` relocations from a feasible point. */
  relocate(count: number, temperature: number): void {
    this.exports.relocations(this.layout, count, temperature);
  }

  /** Lets the next point count as the round's best, however good an earlier one was. */
  forgetBest(): void {
    this.state[BEST_OBJECTIVE] = Infinity;
  }
}

function scatter(
  { first, second, coefficient }: KernelProblem['terms'],
  scale: number,
  size: number,
  matrix: Int32Array,
): void {
  for (let term = 0; term < first.length; term++) {
    const product = Math.round(scale * coefficient[term]);
    matrix[first[term] * size + second[term]] = product;
    matrix[second[term] * size + first[term]] = product;
  }
}
