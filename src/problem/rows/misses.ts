import type { Problem } from '../problem.js';
import { columnsOf } from '../algebra/sparse.js';
import { unitsOf } from '../units.js';

/** The total violation of a variable's rows, each in its own unit, if that variable changed by so much. */
export type MissOf = (variable: number, change: number) => number;

export function missesFrom(problem: Problem, activityOf: (row: number) => number): MissOf {
  const { start, index, value } = columnsOf(problem);
  const { lower, upper } = problem.rows;
  const units = unitsOf(problem).rows;
  return (variable, change) => {
    let miss = 0;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
      const row = index[entry];
      const activity = activityOf(row) + value[entry] * change;
      miss += Math.max(0, lower[row] - activity, activity - upper[row]) / units[row];
    }
    return miss;
  };
}
