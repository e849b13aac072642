import type { Random } from '../../base/random.js';
import { missesFrom, type MissOf } from '../../problem/rows/misses.js';
import { variableCount, rowCount, type Problem, type SparseMatrix } from '../../problem/problem.js';
import { columnsOf, membersOf } from '../../problem/algebra/sparse.js';
import type { ActiveSet } from '../convex/active-set.js';

export interface Branch {
  readonly variable: number;
  /** Its value in the relaxation, and the value to try first. */
  readonly relaxed: number;
  readonly first: number;
}

/** `dive` takes the binary whose two values differ most in row violation, and `prove` goes by pseudocosts. */
export type BranchingRule = 'dive' | 'prove';

/** In units of a row, a violation that rounding may cause. */
const NEGLIGIBLE_VIOLATION = 1e-8;
/** Rounding by less than this costs nothing worth a branch. */
const INTEGRALITY_TOLERANCE = 1e-7;
/** The weight of the larger of a branch's two gains, beside that of the smaller (Linderoth and Savelsbergh 1999). */
const LARGER_GAIN = 1 / 6;

/** Chooses the binary to branch on, and learns what fixing each one costs (its pseudocosts). */
export class Branching {
  private readonly columns: SparseMatrix;
  private readonly missOf: MissOf;
  private readonly hasCost: Uint8Array;
  /** What the roundings so far add to each row. */
  private readonly shifts: Float64Array;
  private readonly isBlocking: Uint8Array;
  /** At 2·variable + value: the sum of the gains for each unit moved, and their count. The last pair is of all. */
  private readonly gains: Float64Array;
  private readonly counts: Float64Array;
  /** After `choose`, the value to which each fractional binary could be rounded. */
  readonly roundings = new Map<number, number>();

  constructor(
    problem: Problem,
    private readonly relaxation: ActiveSet,
    private readonly random: Random,
  ) {
    this.columns = columnsOf(problem);
    this.missOf = missesFrom(problem, (row) => relaxation.activityOf(row) + this.shifts[row]);
    this.hasCost = Uint8Array.from(problem.linear, (cost, k) => Number(cost !== 0 || problem.diagonal[k] !== 0));
    this.shifts = new Float64Array(rowCount(problem));
    this.isBlocking = new Uint8Array(rowCount(problem));
    this.gains = new Float64Array(2 * variableCount(problem) + 2);
    this.counts = this.gains.slice();
  }

  /**
   * Nothing if the binaries can all be rounded at no cost and break no row. Under a big M most of them can, and a branch
   * on those would change nothing.
   */
  choose(unfixed: readonly number[], rule: BranchingRule, noise: number): Branch | undefined {
    const { relaxation, roundings, shifts, isBlocking } = this;
    const { start, index, value } = this.columns;
    const fractional = unfixed.filter((variable) => !Number.isInteger(relaxation.valueOf(variable)));
    roundings.clear();
    for (const variable of fractional) {
      const relaxed = relaxation.valueOf(variable);
      const nearest = Math.round(relaxed);
      const options = this.hasCost[variable] ? [nearest] : [nearest, 1 - nearest];
      const isCheap = !this.hasCost[variable] || Math.abs(nearest - relaxed) <= INTEGRALITY_TOLERANCE;
      const rounded = isCheap
        ? options.find((each) => this.missOf(variable, each - relaxed) <= NEGLIGIBLE_VIOLATION)
        : undefined;
      if (rounded !== undefined) roundings.set(variable, rounded);
      for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
        if (rounded !== undefined) shifts[index[entry]] += value[entry] * (rounded - relaxed);
        else if (isCheap) isBlocking[index[entry]] = 1;
      }
    }
    const isCandidate = (variable: number): boolean =>
      !roundings.has(variable) ||
      (Math.abs(Number(roundings.get(variable)) - relaxation.valueOf(variable)) > INTEGRALITY_TOLERANCE &&
        membersOf(this.columns, variable).some((row) => isBlocking[row]));
    const candidates = roundings.size === fractional.length ? [] : fractional.filter(isCandidate);
    for (const variable of fractional) {
      for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
        shifts[index[entry]] = 0;
        isBlocking[index[entry]] = 0;
      }
    }
    return this.bestOf(candidates, rule, noise);
  }

  learn({ variable, relaxed }: Branch, value: number, gain: number): void {
    const rate = Math.max(0, gain) / Math.abs(value - relaxed);
    if (!Number.isFinite(rate)) return;
    for (const at of [2 * variable + value, this.gains.length - 2 + value]) {
      this.gains[at] += rate;
      this.counts[at]++;
    }
  }

  private bestOf(candidates: readonly number[], rule: BranchingRule, noise: number): Branch | undefined {
    let chosen: Branch | undefined;
    let highest = -Infinity;
    for (const variable of candidates) {
      const relaxed = this.relaxation.valueOf(variable);
      const jitter = (): number => 1 + noise * this.random.next();
      const costOf = (value: number): number =>
        jitter() *
        (rule === 'dive'
          ? this.missOf(variable, value - relaxed) + NEGLIGIBLE_VIOLATION * Math.abs(value - relaxed)
          : this.expectedGain(variable, value) * Math.abs(value - relaxed));
      const down = costOf(0);
      const up = costOf(1);
      const score = rule === 'dive' ? Math.abs(down - up) : Math.min(down, up) + LARGER_GAIN * Math.abs(down - up);
      if (score <= highest) continue;
      highest = score;
      chosen = { variable, relaxed, first: up <= down ? 1 : 0 };
    }
    return chosen;
  }

  private expectedGain(variable: number, value: number): number {
    const { gains, counts } = this;
    const at = counts[2 * variable + value] > 0 ? 2 * variable + value : gains.length - 2 + value;
    return counts[at] > 0 ? gains[at] / counts[at] : 1;
  }
}
