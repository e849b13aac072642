import { rowCount, type Problem } from '../problem.js';

/** The same problem with each row of one continuous variable also stated as its bounds, which may then cross. */
export function withSingletonBounds(problem: Problem): Problem {
  const { rows, isBinary } = problem;
  const lower = problem.lower.slice();
  const upper = problem.upper.slice();
  for (let row = 0; row < rowCount(problem); row++) {
    const entry = rows.start[row];
    const variable = rows.index[entry];
    if (rows.start[row + 1] !== entry + 1 || isBinary[variable]) continue;
    const ends = [rows.lower[row] / rows.value[entry], rows.upper[row] / rows.value[entry]];
    lower[variable] = Math.max(lower[variable], Math.min(...ends));
    upper[variable] = Math.min(upper[variable], Math.max(...ends));
  }
  return { ...problem, lower, upper };
}
