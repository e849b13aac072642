import { flips } from '#kernels';
import { DENSE_FROM, LARGEST_DENSE, type Lines } from './lines.js';
import { allocate } from './module.js';

/** A binary problem whose objective the kernel rounds to integers after multiplying it by `scale`. */
export interface KernelProblem {
  /** Must be small enough that no entry of the gradient overflows 32 bits. */
  readonly scale: number;
  readonly linear: Float64Array;
  readonly terms: { readonly first: Int32Array; readonly second: Int32Array; readonly coefficient: Float64Array };
  /** The terms by variable. It is called only if they are too sparse for a dense matrix. */
  readonly neighbours: () => Lines;
  readonly rows: readonly KernelRow[];
  /** The conflict graph, which only relocations need. */
  readonly rivals?: { readonly start: Int32Array; readonly index: Int32Array };
}

export interface KernelRow {
  /** One for each variable. */
  readonly coefficients: Float64Array;
  readonly lower: number;
  readonly upper: number;
  /** The initial penalty for each unit of violation. */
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

/** Indices into the kernel's `State` class. */
const STATE = { objective: 0, bestObjective: 1, tabuSettings: 5, length: 11 };
/** A row's weight stays within this factor of its first value. */
const WEIGHT_RANGE = 1e4;

/** The state of one local search on a problem with few rows. It starts with every variable at 0. */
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
    const n = linear.length;
    const m = rows.length;
    const entries = 2 * terms.first.length;
    const size = 4 * Math.ceil(n / 4);
    const isDense = rivals !== undefined || (size <= LARGEST_DENSE && entries >= DENSE_FROM * n * n);
    const sparse = isDense ? undefined : neighbours();
    const { exports, layout, ints, floats, doubles } = allocate(flips, [size, m, Number(isDense)], {
      slope: new Int32Array(linear.map((cost) => Math.round(scale * cost))),
      direction: size,
      tabuUntil: size,
      noise: Float32Array.from({ length: 2 * size }, noise),
      tilt: size,
      steps: size * m,
      coefficients: 2 * size * m,
      rows: 12 * m,
      splats: 12 * m + 8,
      products: sparse ? entries : size * size,
      start: sparse?.start ?? 0,
      index: sparse?.index ?? 0,
      best: size,
      state: 2 * STATE.length,
      ones: size,
      conflictStart: rivals?.start ?? 0,
      conflictIndex: rivals?.index ?? 0,
    });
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
    if (!sparse) scatter(terms, scale, size, matrix);
    else for (let entry = 0; entry < entries; entry++) matrix[entry] = Math.round(scale * sparse.value[entry]);
    this.exports = exports as Exports;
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
    return this.state[STATE.bestObjective];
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
    this.state.set([this.state[STATE.objective], Infinity, 0, 0, 1 + seed]);
    if (!settings) return;
    const { riseTenure, fallTenure, noiseScale, growth, decay, idleDecay } = settings;
    this.state.set([riseTenure, fallTenure, noiseScale, growth, decay, idleDecay], STATE.tabuSettings);
  }

  /** Adds these costs to the scores of later moves, but not to the objective. */
  tiltBy(costs: Float64Array): void {
    for (let k = 0; k < costs.length; k++) this.tilt[k] = this.direction[k] * costs[k];
  }

  /** Tabu search for up to `count` moves, or `patience` without a new best point. Returns the number made. */
  move(count: number, patience: number): number {
    return this.exports.tabuMoves(this.layout, count, patience);
  }

  /** Simulated annealing for `count` proposed swaps. The current point must be feasible. */
  relocate(count: number, temperature: number): void {
    this.exports.relocations(this.layout, count, temperature);
  }

  /** Lets the next feasible point become the round's best, even if an earlier one was better. */
  forgetBest(): void {
    this.state[STATE.bestObjective] = Infinity;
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
