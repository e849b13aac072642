import { sumOf } from '../../base/mean.js';
import { remembered } from '../../base/remembered.js';
import { columnsOf } from '../../problem/algebra/sparse.js';
import { activitiesAt, activityAt } from '../../problem/evaluate.js';
import { markedIn, rowCount, type Problem } from '../../problem/problem.js';
import { withUnitsOf } from '../../problem/units.js';

/** With fewer binaries that take up its room, a row is a rule of logic and no budget. */
const FEWEST_IN_A_BUDGET = 4;

export const chargesOf = remembered((problem: Problem) => new FixedCharges(problem));

/**
 * The binaries that make room for continuous variables at a fixed charge: a cost, or a part of a budget such as a limit
 * on their number. Under a big M, the relaxation pays only a sliver of each charge.
 */
export class FixedCharges {
  readonly binaries: readonly number[];
  /** For each row that is a budget, the entries that draw on it. */
  private readonly budgets = new Map<number, number[]>();

  constructor(private readonly problem: Problem) {
    const { rows, isBinary, linear } = problem;
    const isOpener = isBinary.map((flag, k) => Number(flag === 1 && this.makesRoom(k)));
    const isCharged = isOpener.map((flag, k) => Number(flag === 1 && linear[k] > 0));
    for (let row = 0; row < rowCount(problem); row++) {
      if (rows.start[row + 1] - rows.start[row] < FEWEST_IN_A_BUDGET) continue;
      const drawings: number[] = [];
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        const isLoosening = Number.isFinite((rows.value[entry] > 0 ? rows.lower : rows.upper)[row]);
        if (isOpener[rows.index[entry]] && !isLoosening) drawings.push(entry);
      }
      if (drawings.length < FEWEST_IN_A_BUDGET) continue;
      this.budgets.set(row, drawings);
      for (const entry of drawings) isCharged[rows.index[entry]] = 1;
    }
    this.binaries = markedIn(isCharged);
  }

  /** For each binary, the least value at which its rows hold with the other variables as in x. */
  needsAt(x: Float64Array): Float64Array {
    const { rows } = this.problem;
    const { start, index, value } = columnsOf(this.problem);
    const activities = activitiesAt(this.problem, x);
    return Float64Array.from(this.binaries, (variable) => {
      let room = x[variable];
      for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
        const side = (value[entry] > 0 ? rows.lower : rows.upper)[index[entry]];
        room = Math.min(room, (activities[index[entry]] - side) / value[entry]);
      }
      return Math.max(0, x[variable] - Math.max(0, room));
    });
  }

  /**
   * The problem with each binary's charges multiplied by its factor. Where the last point then overdraws a budget, the
   * budget makes only this share of the cut, as a sudden one would keep too few binaries.
   */
  scaledBy(factors: Float64Array, last: Float64Array, share: number): Problem {
    const { problem } = this;
    const { rows } = problem;
    const linear = problem.linear.slice();
    const factorOf = new Float64Array(linear.length);
    const x = last.slice();
    const needs = this.needsAt(last);
    this.binaries.forEach((variable, k) => {
      factorOf[variable] = factors[k];
      x[variable] = needs[k] * factors[k];
      if (linear[variable] > 0) linear[variable] *= factors[k];
    });
    if (this.budgets.size === 0) return withUnitsOf(problem, { ...problem, linear });
    const value = rows.value.slice();
    for (const [row, drawings] of this.budgets) {
      const activity = activityAt(problem, row, x);
      const drawn = sumOf(drawings.map((entry) => Math.abs(rows.value[entry]) * x[rows.index[entry]]));
      const allowed = drawn - Math.max(rows.lower[row] - activity, activity - rows.upper[row]);
      const leniency = allowed > 0 && allowed < drawn ? (allowed / drawn) ** (1 - share) : 1;
      for (const entry of drawings) value[entry] *= leniency * factorOf[rows.index[entry]];
    }
    return withUnitsOf(problem, { ...problem, linear, rows: { ...rows, value } });
  }

  /** Whether it loosens an inequality, and stands in no equation. */
  private makesRoom(binary: number): boolean {
    const { lower, upper } = this.problem.rows;
    const { start, index, value } = columnsOf(this.problem);
    let isLoosening = false;
    for (let entry = start[binary]; entry < start[binary + 1]; entry++) {
      const row = index[entry];
      if (lower[row] === upper[row]) return false;
      isLoosening ||= Number.isFinite((value[entry] > 0 ? lower : upper)[row]);
    }
    return isLoosening;
  }
}
