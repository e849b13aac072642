import { rowCount, variableCount, type Problem } from '../problem/problem.js';
import { SearchState } from './state.js';

/** Whether trying every point takes only some milliseconds. */
export function isEnumerable(problem: Problem): boolean {
  const n = variableCount(problem);
  return 2 ** n * (n + problem.rows.index.length) <= 4e6;
}

/** Visits every point of a binary problem, one flip apart, and reports the feasible ones that improve. */
export function enumerate(problem: Problem, report: (x: Float64Array) => void): void {
  const n = variableCount(problem);
  const state = new SearchState(problem, new Float64Array(rowCount(problem)));
  state.moveTo(new Float64Array(n));
  let best = Infinity;
  for (let step = 1; step <= 2 ** n; step++) {
    if (state.violatedRows.size === 0 && state.objective < best) {
      best = state.objective;
      report(state.x);
    }
    if (step < 2 ** n) state.flip(31 - Math.clz32(step & -step));
  }
}
