import { chains } from '#kernels';
import type { Random } from '../base/random.js';
import { scatterLines, type Lines } from './lines.js';
import { allocate } from './module.js';
import { noiseTable } from './noise.js';

/** A binary problem with any linear rows. */
export interface ChainProblem {
  readonly constant: number;
  readonly linear: Float64Array;
  /** The quadratic coefficients by variable, with sorted indices. */
  readonly products: Lines;
  readonly rows: Lines & { readonly lower: Float64Array; readonly upper: Float64Array };
  readonly columns: Lines;
  /** The weight of each row's violation when flips are compared. */
  readonly weights: Float64Array;
  readonly maxLength: number;
  readonly maxCandidates: number;
}

interface Exports {
  anneal(layout: number, count: number, temperature: number, cutoff: number, seed: number): void;
  sampleCost(layout: number, seed: number): number;
  flip(layout: number, variable: number): void;
}

/** Indices into the kernel's `State` class. */
const STATE = { bestObjective: 1, length: 7 };
/** The size in words of the kernel's `Row` class, and the offset of its integers. */
const ROW = { words: 12, start: 8 };
/** The dense quadratic matrix takes 50 MB at this size. */
const MAX_DENSE_VARIABLES = 2500;

/** The state of one simulated annealing over ejection chains, which visits only feasible points. */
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
    const { linear, products, rows, columns, maxCandidates } = problem;
    const n = linear.length;
    const hasMatrix = n <= MAX_DENSE_VARIABLES;
    const { exports, layout, at, ints, doubles } = allocate(chains, [n, Number(hasMatrix), maxCandidates], {
      direction: 2 * n,
      best: 2 * n,
      slope: 2 * n,
      isInChain: n,
      flips: problem.maxLength,
      productStart: products.start,
      productIndex: products.index,
      productValue: products.value,
      matrix: hasMatrix ? 2 * n * n : 0,
      columnStart: columns.start,
      columnRow: columns.index.length,
      columnValue: columns.value,
      rowIndex: rows.index,
      rowValue: rows.value,
      rows: ROW.words * rows.lower.length,
      violated: rows.lower.length,
      noise: noiseTable(random),
      state: 2 * STATE.length,
    });
    if (hasMatrix) scatterLines(products, n, doubles('matrix'));
    ints('columnRow').set(columns.index.map((row) => at.rows + 4 * ROW.words * row));
    this.exports = exports as Exports;
    this.layout = layout;
    this.state = doubles('state');
    this.direction = doubles('direction');
    this.bestDirection = doubles('best');
    this.slope = doubles('slope');
    this.rows = doubles('rows');
  }

  /** The objective of the best point since `startCooling`; Infinity while none was below the cutoff. */
  get bestObjective(): number {
    return this.state[STATE.bestObjective];
  }

  bestPoint(): Float64Array {
    return this.bestDirection.map((direction) => (direction < 0 ? 1 : 0));
  }

  /** Recomputes the state at `x`, which clears rounding errors. A chain's first flip may violate `maxViolated` rows. */
  startCooling(x: Float64Array, maxViolated: number, maxFlips: number): void {
    const { constant, linear, rows, weights, maxLength } = this.problem;
    const words = new Int32Array(this.rows.buffer, this.rows.byteOffset, 2 * this.rows.length);
    weights.forEach((weight, row) => {
      this.rows.set([0, rows.lower[row], rows.upper[row], weight], (row * ROW.words) / 2);
      words.set([rows.start[row], rows.start[row + 1], 0], row * ROW.words + ROW.start);
    });
    this.direction.fill(1);
    this.slope.set(linear);
    this.state.fill(0).set([constant, Infinity, maxViolated, Math.min(maxFlips, maxLength)]);
    // A row that is violated at 0 is not listed as such, which is harmless as these flips end at a feasible point.
    for (let variable = 0; variable < x.length; variable++)
      if (x[variable] > 0) this.exports.flip(this.layout, variable);
  }

  /** The cost of a random chain, which is not applied. NaN if no feasible chain was found. */
  sampleCost(): number {
    return this.exports.sampleCost(this.layout, this.random.seed());
  }

  /** Proposes `count` chains. A point counts as the best only if it is below `cutoff`. */
  anneal(count: number, temperature: number, cutoff: number): void {
    this.exports.anneal(this.layout, count, temperature, cutoff, this.random.seed());
  }
}
