import { objectiveTermsAt } from '../../problem/evaluate.js';
import { rowTolerancesOf } from '../../problem/feasibility.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import {
  binariesOf,
  binaryCosts,
  isPureBinary,
  rowCount,
  type Problem,
  type SparseMatrix,
} from '../../problem/problem.js';
import { columnsOf, neighboursOf } from '../../problem/algebra/sparse.js';
import { unitsOf } from '../../problem/units.js';
import { subsetSumRowOf, SubsetSums } from './subset-sums.js';

/** The share of the optimality gap by which the cutoff lies below the incumbent: just enough to prune ties. */
const SHARE_OF_THE_GAP = 1e-6;

/**
 * Visits the choices of the binaries depth first, and passes over those that a row or the objective rules out. Going
 * back restores each sum, where subtracting would let rounding errors gather. It can pause.
 */
export class Enumeration {
  nodes = 0;
  isOver = false;
  private readonly order: number[];
  private readonly x: Float64Array;
  private readonly columns: SparseMatrix;
  private readonly neighbours: SparseMatrix;
  private readonly activity: Float64Array;
  /** The sides, widened so that every point that the log would admit is visited. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** For each entry of a column: the least and most that later variables add to its row, and the activity before it. */
  private readonly leastLeft: Float64Array;
  private readonly mostLeft: Float64Array;
  private readonly savedActivity: Float64Array;
  /** How far a bound on the objective may be off. With continuous variables it rules nothing out. */
  private readonly rounding: number;
  /** What each binary would add to the objective now, and at most take off it through products with later ones. */
  private readonly slopes: Float64Array;
  private readonly savedSlopes: Float64Array;
  private readonly laterGains: Float64Array;
  /** By depth: the objective so far, and how many of the variable's two values have been tried. */
  private readonly values: Float64Array;
  private readonly tried: Uint8Array;
  private readonly subsetSum: { row: number; lower: number; upper: number; sums: SubsetSums } | undefined;
  private depth = 0;

  constructor(
    private readonly problem: Problem,
    private readonly log: IncumbentLog,
  ) {
    const range = subsetSumRowOf(problem);
    const terms = range?.terms ?? [];
    this.order = [...new Set([...terms.map(({ variable }) => variable), ...binariesOf(problem)])];
    this.x = problem.lower.map((low, k) => (problem.isBinary[k] ? 0 : Math.min(problem.upper[k], Math.max(low, 0))));
    this.columns = columnsOf(problem);
    this.neighbours = neighboursOf(problem);
    this.activity = new Float64Array(rowCount(problem));
    const slacks = slacksOf(problem, log);
    this.lower = problem.rows.lower.map((side, k) => side - slacks[k]);
    this.upper = problem.rows.upper.map((side, k) => side + slacks[k]);
    this.subsetSum = range && {
      row: range.row,
      lower: range.lower - slacks[range.row],
      upper: range.upper + slacks[range.row],
      sums: new SubsetSums(terms.map(({ value }) => value)),
    };
    this.leastLeft = this.sumsLeft(Math.min);
    this.mostLeft = this.sumsLeft(Math.max);
    this.savedActivity = new Float64Array(this.columns.index.length);
    this.rounding = isPureBinary(problem) ? 4 * Number.EPSILON * objectiveTermsAt(problem, problem.upper) : Infinity;
    this.slopes = binaryCosts(problem);
    this.savedSlopes = new Float64Array(this.neighbours.index.length);
    this.laterGains = this.gainsOfLaterProducts();
    this.values = new Float64Array(this.order.length + 1).fill(problem.constant);
    this.tried = new Uint8Array(this.order.length + 1);
  }

  /** The share of the choices that is done. */
  get progress(): number {
    if (this.isOver) return 1;
    return this.tried.subarray(0, this.depth).reduce((sum, tried, depth) => sum + (tried - 1) / 2 ** (depth + 1), 0);
  }

  /** Offers the points of a binary problem until `nodes` has reached this count. Gives a proof at the end. */
  run(lastNode = Infinity): Proof {
    const { log: own, reformulation } = this.log.origin;
    // A reformulation's rounding may hide a gain that the user's own numbers show.
    for (let x = this.next(lastNode); x; x = this.next(lastNode))
      if (!this.log.offer(x)) own.offer(reformulation.lift(x));
    return this.isOver ? this.log.proofBy(Infinity) : undefined;
  }

  /** The next choice that may be feasible and better than the log's best. Nothing at the end, or at this count of nodes. */
  next(lastNode: number): Float64Array | undefined {
    const { order, x, tried } = this;
    const cutoff = this.log.cutoff(SHARE_OF_THE_GAP) + this.rounding;
    while (!this.isOver && this.nodes < lastNode) {
      const { depth } = this;
      const variable = order[depth];
      const wasOne = x[variable] === 1;
      if (wasOne) this.unset(variable);
      if (tried[depth] === 2) {
        tried[depth] = 0;
        this.isOver = --this.depth < 0;
        continue;
      }
      this.nodes++;
      const isOne = tried[depth]++ === 0 ? this.prefersOne(variable) : !wasOne;
      this.values[depth + 1] = this.values[depth] + (isOne ? this.slopes[variable] : 0);
      if (isOne) this.set(variable);
      if (!this.mayMeetRows(depth) || (cutoff < Infinity && this.boundBelow(depth) >= cutoff)) continue;
      if (depth + 1 === order.length) return x.slice();
      this.depth++;
    }
    return undefined;
  }

  private set(variable: number): void {
    this.x[variable] = 1;
    addLine(this.columns, variable, this.activity, this.savedActivity);
    addLine(this.neighbours, variable, this.slopes, this.savedSlopes);
  }

  private unset(variable: number): void {
    this.x[variable] = 0;
    restoreLine(this.columns, variable, this.activity, this.savedActivity);
    restoreLine(this.neighbours, variable, this.slopes, this.savedSlopes);
  }

  /** Whether 1 violates the rows less if the later variables add the middle of their range, as most choices do. */
  private prefersOne(variable: number): boolean {
    const { start, index, value } = this.columns;
    let loss = 0;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
      const row = index[entry];
      const middle = this.activity[row] + (this.leastLeft[entry] + this.mostLeft[entry]) / 2;
      if (!Number.isFinite(middle)) continue;
      const range = this.mostLeft[entry] - this.leastLeft[entry] + Math.abs(value[entry]);
      loss += (this.missOf(row, middle + value[entry]) ** 2 - this.missOf(row, middle) ** 2) / range ** 2;
    }
    return (loss || this.slopes[variable]) < 0;
  }

  private missOf(row: number, activity: number): number {
    return Math.max(0, this.lower[row] - activity, activity - this.upper[row]);
  }

  private mayMeetRows(depth: number): boolean {
    const { activity, lower, upper, subsetSum } = this;
    const { start, index } = this.columns;
    const variable = this.order[depth];
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
      const row = index[entry];
      if (activity[row] + this.leastLeft[entry] > upper[row] || activity[row] + this.mostLeft[entry] < lower[row])
        return false;
    }
    if (!subsetSum) return true;
    const sum = activity[subsetSum.row];
    return subsetSum.sums.mayReach(depth + 1, subsetSum.lower - sum, subsetSum.upper - sum);
  }

  private boundBelow(depth: number): number {
    const { order, slopes, laterGains } = this;
    let bound = this.values[depth + 1];
    for (let later = depth + 1; later < order.length; later++)
      bound += Math.min(0, slopes[order[later]] + laterGains[order[later]]);
    return bound;
  }

  /** The continuous variables count as later than all binaries. */
  private sumsLeft(extreme: (one: number, other: number) => number): Float64Array {
    const { isBinary, lower, upper } = this.problem;
    const { start, index, value } = this.columns;
    const sums = new Float64Array(this.activity.length);
    const left = new Float64Array(index.length);
    for (const variable of [...isBinary.keys()].filter((k) => !isBinary[k]).concat(this.order.toReversed())) {
      for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
        left[entry] = sums[index[entry]];
        sums[index[entry]] += extreme(value[entry] * lower[variable], value[entry] * upper[variable]);
      }
    }
    return left;
  }

  private gainsOfLaterProducts(): Float64Array {
    const { first, second, coefficient } = this.problem.terms;
    const depths = new Int32Array(this.x.length);
    this.order.forEach((variable, depth) => {
      depths[variable] = depth;
    });
    const gains = new Float64Array(this.x.length);
    coefficient.forEach((each, term) => {
      gains[depths[first[term]] < depths[second[term]] ? first[term] : second[term]] += Math.min(0, each);
    });
    return gains;
  }
}

/** Scaling may have changed a row's tolerance, so each gets the loosest of the user's rows, and the rounding of its sum. */
function slacksOf(problem: Problem, log: IncumbentLog): Float64Array {
  const own = log.origin.log.problem;
  const ownUnits = unitsOf(own).rows;
  const share = rowTolerancesOf(own).reduce((most, tolerance, row) => Math.max(most, tolerance / ownUnits[row]), 0);
  const units = unitsOf(problem).rows;
  const { start, value } = problem.rows;
  return rowTolerancesOf(problem).map((tolerance, row) => {
    const terms = value.subarray(start[row], start[row + 1]);
    const rounding = (4 + terms.length) * Number.EPSILON * terms.reduce((sum, term) => sum + Math.abs(term), 0);
    return Math.max(tolerance, share * units[row]) + rounding;
  });
}

function addLine({ start, index, value }: SparseMatrix, line: number, sums: Float64Array, saved: Float64Array): void {
  for (let entry = start[line]; entry < start[line + 1]; entry++) {
    saved[entry] = sums[index[entry]];
    sums[index[entry]] += value[entry];
  }
}

function restoreLine({ start, index }: SparseMatrix, line: number, sums: Float64Array, saved: Float64Array): void {
  for (let entry = start[line]; entry < start[line + 1]; entry++) sums[index[entry]] = saved[entry];
}
