import { chains } from '#kernels';
import type { Random } from '../base/random.js';
import { scatterLines, type Lines } from './lines.js';
import { allocate, compile } from './module.js';
import { fillNoise, NOISE_WORDS } from './noise.js';

/** A binary problem under any rows. */
export interface ChainProblem {
  readonly constant: number;
  readonly linear: Float64Array;
  /** By variable, each in order. */
  readonly products: Lines;
  readonly rows: Lines & { readonly lower: Float64Array; readonly upper: Float64Array };
  readonly columns: Lines;
  /** What each row's violation is multiplied by when flips are compared. */
  readonly weights: Float64Array;
  readonly maxLength: number;
  readonly maxCandidates: number;
}

interface Exports {
  anneal(layout: number, count: number, temperature: number, ceiling: number, seed: number): void;
  sampleCost(layout: number, seed: number): number;
  flip(layout: number, variable: number): void;
}

/** In the kernel's `State`. */
const STATE = { bestObjective: 1, length: 7 };
/** The words of a `Row`, and where its integers begin. */
const ROW = { words: 12, start: 8 };
/** A table of all products then takes 50 MB. */
const LARGEST_SQUARE = 2500;

let compiled: WebAssembly.Module | undefined;

/** One walk over the feasible points of a problem, in a memory of its own. */
export class ChainKernel {
  private readonly exports: Exports;
  private readonly layout: number;
  private readonly state: Float64Array;
  private readonly direction: Float64Array;
  private readonly bestDirection: Float64Array;
  private readonly slope: Float64Array;
  private readonly rows: Float64Array;

  constructor(
    private readonly problem: ChainProblem,
    private readonly random: Random,
  ) {
    compiled ??= compile(chains);
    const { linear, products, rows, columns } = problem;
    const n = linear.length;
    const hasSquare = n <= LARGEST_SQUARE;
    const { exports, at, ints, floats, doubles } = allocate(compiled, {
      direction: 2 * n,
      best: 2 * n,
      slope: 2 * n,
      isMember: n,
      flips: problem.maxLength,
      productStart: n + 1,
      productIndex: products.index.length,
      productValue: 2 * products.index.length,
      square: hasSquare ? 2 * n * n : 0,
      columnStart: n + 1,
      columnRow: columns.index.length,
      columnValue: 2 * columns.index.length,
      rowIndex: rows.index.length,
      rowValue: 2 * rows.index.length,
      rows: ROW.words * rows.lower.length,
      broken: rows.lower.length,
      noise: NOISE_WORDS,
      state: 2 * STATE.length,
      layout: 21,
    });
    this.exports = exports as Exports;
    const { layout, ...addresses } = at;
    ints('layout').set([n, Number(hasSquare), problem.maxCandidates, ...Object.values(addresses)]);
    ints('productStart').set(products.start);
    ints('productIndex').set(products.index);
    doubles('productValue').set(products.value);
    if (hasSquare) scatterLines(products, n, doubles('square'));
    ints('columnStart').set(columns.start);
    ints('columnRow').set(columns.index.map((row) => at.rows + 4 * ROW.words * row));
    doubles('columnValue').set(columns.value);
    ints('rowIndex').set(rows.index);
    doubles('rowValue').set(rows.value);
    fillNoise(floats('noise'), random);
    this.layout = layout;
    this.state = doubles('state');
    this.direction = doubles('direction');
    this.bestDirection = doubles('best');
    this.slope = doubles('slope');
    this.rows = doubles('rows');
  }

  /** The objective of the cooling's best point; Infinity while none has counted. */
  get bestObjective(): number {
    return this.state[STATE.bestObjective];
  }

  bestPoint(): Float64Array {
    return this.bestDirection.map((direction) => (direction < 0 ? 1 : 0));
  }

  /** Computes everything afresh, which also clears rounding errors. A chain's first flip may break `maxBroken` rows. */
  startCooling(x: Float64Array, maxBroken: number, maxFlips: number): void {
    const { constant, linear, rows, weights, maxLength } = this.problem;
    const words = new Int32Array(this.rows.buffer, this.rows.byteOffset, 2 * this.rows.length);
    weights.forEach((weight, row) => {
      this.rows.set([0, rows.lower[row], rows.upper[row], weight], (row * ROW.words) / 2);
      words.set([rows.start[row], rows.start[row + 1], 0], row * ROW.words + ROW.start);
    });
    this.direction.fill(1);
    this.slope.set(linear);
    this.state.fill(0).set([constant, Infinity, maxBroken, Math.min(maxFlips, maxLength)]);
    // A row that is broken at 0 is not listed as such, but a flip on the way to a feasible point mends it.
    for (let variable = 0; variable < x.length; variable++)
      if (x[variable] > 0) this.exports.flip(this.layout, variable);
  }

  /** The cost of a random chain, which is not made. NaN if the draw gave none. */
  sampleCost(): number {
    return this.exports.sampleCost(this.layout, this.random.seed());
  }

  /** Proposes `count` chains. A point counts as the best only if it is below `ceiling`. */
  anneal(count: number, temperature: number, ceiling: number): void {
    this.exports.anneal(this.layout, count, temperature, ceiling, this.random.seed());
  }
}
