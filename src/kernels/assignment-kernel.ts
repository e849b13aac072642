import { assignments } from '#kernels';
import type { Random } from '../base/random.js';
import { DENSE_FROM, LARGEST_DENSE, scatterLines, type Lines } from './lines.js';
import { allocate } from './module.js';
import { noiseTable } from './noise.js';

/** Items i and j at places k and l cost `flows[i][j] · distances[k][l]`. A first factor is symmetric, a second skew. */
export interface Factor {
  readonly flows: Float64Array;
  readonly distances: Float64Array;
}

/** Choices are numbered item by item. With factors, an item has one for each place, padded to a multiple of 4. */
export interface KernelAssignment {
  readonly firstChoice: Int32Array;
  readonly endChoice: Int32Array;
  readonly placeOf: Int32Array;
  readonly placeCount: number;
  readonly isExclusive: boolean;
  /** The number of exchanges that a sweep of annealing proposes for each item. */
  readonly partners: number;
  readonly linear: Float64Array;
  /** The quadratic objective is either `factors`, or `products` as a sparse matrix over the choices. */
  readonly factors?: readonly Factor[];
  readonly products?: Lines;
  /** By choice, its entries in the rows. */
  readonly columns: Lines;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The factors for a row's weight while it is violated and while all rows are satisfied, and the weight's limits. */
export interface WeightSettings {
  readonly growth: number;
  readonly decay: number;
  readonly lightest: number;
  readonly heaviest: number;
}

interface Exports {
  refresh(layout: number): void;
  anneal(layout: number, sweeps: number, temperature: number, seed: number): void;
  tabuMoves(layout: number, count: number, patience: number, tenure: number, seed: number): number;
}

/** Indices into the kernel's `State` class. */
const STATE = { bestObjective: 1, proposed: 4, climbed: 5, moves: 6, weights: 8, length: 12 };

/** The state of one local search over assignments. */
export class AssignmentKernel {
  private readonly exports: Exports;
  private readonly layout: number;
  private readonly state: Float64Array;
  private readonly rows: Float64Array;
  private readonly chosen: Int32Array;
  private readonly best: Int32Array;
  private readonly tabuUntil: Int32Array;

  constructor(
    problem: KernelAssignment,
    private readonly random: Random,
  ) {
    const { firstChoice, endChoice, placeOf, placeCount, isExclusive, partners } = problem;
    const { factors = [], products, columns } = problem;
    const items = firstChoice.length;
    const places = padded(placeCount);
    const choices = padded(placeOf.length);
    const entries = products?.index.length ?? 0;
    const isDense = choices <= LARGEST_DENSE && entries >= DENSE_FROM * choices ** 2;
    const hasMatrix = isDense || (products !== undefined && partners > 0 && choices <= LARGEST_DENSE);
    const sparse = isDense ? undefined : products;
    const sizes = [4 * items, 4 * places, 4 * choices, problem.lower.length, partners];
    const flags = [isExclusive, !isExclusive || items < placeCount, factors.length, hasMatrix, isDense].map(Number);
    const { exports, layout, at, ints, floats, doubles } = allocate(assignments, [...sizes, ...flags], {
      firstChoice: firstChoice.map(offsetOf),
      endChoice: endChoice.map(offsetOf),
      chosen: items,
      best: items,
      position: items,
      placeOf: placeOf.map(offsetOf),
      table: partners > 0 ? items * places : 0,
      holder: places,
      linear: new Float32Array(problem.linear),
      slope: choices,
      tabuUntil: choices,
      flows: factors.length * items * items,
      distances: factors.length * places * places,
      interactions: factors.length > 0 ? places * places : 0,
      scratch: places,
      matrix: hasMatrix ? (choices + 1) * choices : 0,
      productStart: sparse?.start.map(offsetOf) ?? choices + 1,
      productChoice: sparse?.index.map(offsetOf) ?? 0,
      productValue: new Float32Array(sparse?.value ?? []),
      columnStart: columns.start.map(offsetOf),
      columnRow: columns.index.length,
      columnValue: columns.value,
      rows: 8 * problem.lower.length,
      noise: noiseTable(random),
      state: 2 * STATE.length,
    });
    const table = ints('table').fill(-1);
    for (let item = 0; partners > 0 && item < items; item++) {
      for (let choice = firstChoice[item]; choice < endChoice[item]; choice++)
        table[item * places + placeOf[choice]] = offsetOf(choice);
    }
    factors.forEach(({ flows, distances }, factor) => {
      floats('flows').set(flows, factor * flows.length);
      for (let place = 0; place < placeCount; place++) {
        const line = distances.subarray(place * placeCount, (place + 1) * placeCount);
        floats('distances').set(line, (factor * places + place) * places);
        if (factor > 0) continue;
        const interactions = line.map(
          (distance, other) => 2 * distance - line[place] - distances[other * (placeCount + 1)],
        );
        floats('interactions').set(interactions, place * places);
      }
    });
    if (products && hasMatrix) scatterLines(products, choices, floats('matrix'));
    ints('columnRow').set(columns.index.map((row) => at.rows + 32 * row));
    this.rows = doubles('rows');
    problem.lower.forEach((side, row) => this.rows.set([0, finite(side), finite(problem.upper[row])], 4 * row));
    this.exports = exports as Exports;
    this.layout = layout;
    this.state = doubles('state');
    this.chosen = ints('chosen');
    this.best = ints('best');
    this.tabuUntil = ints('tabuUntil');
  }

  /** The objective of the round's best feasible point; Infinity while there is none. */
  get bestObjective(): number {
    return this.state[STATE.bestObjective];
  }

  bestChoices(): Int32Array {
    return this.best.map((offset) => offset / 4);
  }

  /** Row weights carry over from the last round, unless `weight` is given. */
  startRound(choices: Int32Array, { growth, decay, lightest, heaviest }: WeightSettings, weight?: number): void {
    this.chosen.set(choices.map(offsetOf));
    this.tabuUntil.fill(0);
    this.state.fill(0).set([growth, decay, lightest, heaviest], STATE.weights);
    for (let at = 3; weight !== undefined && at < this.rows.length; at += 4) this.rows[at] = weight;
    this.forgetBest();
    this.exports.refresh(this.layout);
  }

  /** Lets the next feasible point become the round's best, even if an earlier one was better. */
  forgetBest(): void {
    this.state[STATE.bestObjective] = Infinity;
  }

  /** Returns the numbers of proposed moves and of accepted uphill moves. */
  anneal(sweeps: number, temperature: number): { proposed: number; climbed: number } {
    const { state } = this;
    state.fill(0, STATE.proposed, STATE.moves);
    this.exports.anneal(this.layout, sweeps, temperature, this.random.seed());
    this.exports.refresh(this.layout);
    return { proposed: state[STATE.proposed], climbed: state[STATE.climbed] };
  }

  /** Tabu search for up to `count` moves, or `patience` without a new best point. Returns the number made. */
  move(count: number, patience: number, tenure: number): number {
    const made = this.exports.tabuMoves(this.layout, count, patience, tenure, this.random.seed());
    this.exports.refresh(this.layout);
    return made;
  }
}

export function padded(count: number): number {
  return 4 * Math.ceil(count / 4);
}

function offsetOf(word: number): number {
  return 4 * word;
}

/** The kernel's violation is (d + |d|) / 2, which would be NaN for an infinite bound. */
function finite(side: number): number {
  return Math.max(-1e300, Math.min(1e300, side));
}
