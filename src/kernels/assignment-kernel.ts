import { assignments } from '#kernels';
import type { Random } from '../base/random.js';
import { DENSE_FROM, LARGEST_DENSE, scatterLines, type Lines } from './lines.js';
import { allocate, compile } from './module.js';
import { fillNoise, NOISE_WORDS } from './noise.js';

/** Item i at place k and item j at place l add `flows[i][j] · distances[k][l]`. The first factor is symmetric, and a second antisymmetric. */
export interface Factor {
  readonly flows: Float64Array;
  readonly distances: Float64Array;
}

/** Choices are numbered item by item. With factors, each item has one for every place, in order, and then padding up to a multiple of 4. */
export interface KernelAssignment {
  readonly firstChoice: Int32Array;
  readonly endChoice: Int32Array;
  readonly placeOf: Int32Array;
  readonly placeCount: number;
  readonly isExclusive: boolean;
  /** How many items each is offered an exchange with in a sweep of annealing. */
  readonly partners: number;
  readonly linear: Float64Array;
  /** Absent if the products are given as lines, by choice. */
  readonly factors?: readonly Factor[];
  readonly products?: Lines;
  /** By choice, its entries in the rows. */
  readonly columns: Lines;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** What a row's weight is multiplied by while it is broken and while all rows hold, and its limits. */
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

/** In the kernel's `State`. */
const STATE = { bestObjective: 1, proposed: 4, climbed: 5, moves: 6, weights: 8, length: 12 };

let compiled: WebAssembly.Module | undefined;

/** One walk over assignments, in a memory of its own. */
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
    compiled ??= compile(assignments);
    const {
      firstChoice,
      endChoice,
      placeOf,
      placeCount,
      isExclusive,
      partners,
      factors = [],
      products,
      columns,
    } = problem;
    const items = firstChoice.length;
    const places = padded(placeCount);
    const choices = padded(placeOf.length);
    const entries = products?.index.length ?? 0;
    const isDense = choices <= LARGEST_DENSE && entries >= DENSE_FROM * choices ** 2;
    const hasSquare = isDense || (products !== undefined && partners > 0 && choices <= LARGEST_DENSE);
    const words = {
      firstChoice: items,
      endChoice: items,
      chosen: items,
      best: items,
      position: items,
      placeOf: choices,
      table: partners > 0 ? items * places : 0,
      holder: places,
      linear: choices,
      slope: choices,
      tabuUntil: choices,
      flows: factors.length * items * items,
      distances: factors.length * places * places,
      crossings: factors.length > 0 ? places * places : 0,
      scratch: places,
      square: hasSquare ? (choices + 1) * choices : 0,
      productStart: choices + 1,
      productChoice: isDense ? 0 : entries,
      productValue: isDense ? 0 : entries,
      columnStart: choices + 1,
      columnRow: columns.index.length,
      columnValue: 2 * columns.index.length,
      rows: 8 * problem.lower.length,
      noise: NOISE_WORDS,
      state: 2 * STATE.length,
      layout: 36,
    };
    const { exports, at, ints, floats, doubles } = allocate(compiled, words);
    this.exports = exports as Exports;
    const { layout, ...addresses } = at;
    const flags = [isExclusive, !isExclusive || items < placeCount, factors.length, hasSquare, isDense].map(Number);
    const sizes = [4 * items, 4 * places, 4 * choices, problem.lower.length, partners];
    ints('layout').set([...sizes, ...flags, ...Object.values(addresses)]);
    ints('firstChoice').set(firstChoice.map(offsetOf));
    ints('endChoice').set(endChoice.map(offsetOf));
    ints('placeOf').set(placeOf.map(offsetOf));
    floats('linear').set(problem.linear);
    fillNoise(floats('noise'), random);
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
        const crossings = line.map(
          (distance, other) => 2 * distance - line[place] - distances[other * (placeCount + 1)],
        );
        floats('crossings').set(crossings, place * places);
      }
    });
    if (products && hasSquare) scatterLines(products, choices, floats('square'));
    if (products && !isDense) {
      ints('productStart').set(products.start.map(offsetOf));
      ints('productChoice').set(products.index.map(offsetOf));
      floats('productValue').set(products.value);
    }
    ints('columnStart').set(columns.start.map(offsetOf));
    ints('columnRow').set(columns.index.map((row) => at.rows + 32 * row));
    doubles('columnValue').set(columns.value);
    this.rows = doubles('rows');
    problem.lower.forEach((side, row) => this.rows.set([0, finite(side), finite(problem.upper[row])], 4 * row));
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

  /** Lets the next point count as the round's best, however good an earlier one was. */
  forgetBest(): void {
    this.state[STATE.bestObjective] = Infinity;
  }

  /** Gives the number of proposals, and of those that were taken although they cost something. */
  anneal(sweeps: number, temperature: number): { proposed: number; climbed: number } {
    const { state } = this;
    state.fill(0, STATE.proposed, STATE.moves);
    this.exports.anneal(this.layout, sweeps, temperature, this.random.seed());
    this.exports.refresh(this.layout);
    return { proposed: state[STATE.proposed], climbed: state[STATE.climbed] };
  }

  /** Gives the number of moves made, which is less than `count` once `patience` of them have brought nothing. */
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

/** The kernel subtracts a side from itself, which an infinity would not survive. */
function finite(side: number): number {
  return Math.max(-1e300, Math.min(1e300, side));
}
