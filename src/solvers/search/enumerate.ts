import type { Proof } from '../../problem/incumbents.js';
import { variableCount, type Problem } from '../../problem/problem.js';
import type { SearchContext } from './context.js';
import { ObjectiveState } from './objective-state.js';
import { RowState } from './row-state.js';
import { KINDS } from './tuning.js';

/** Whether trying every point of a binary problem takes only some milliseconds. */
export function isEnumerable(problem: Problem): boolean {
  return variableCount(problem) <= KINDS.maxEnumeratedVariables && problem.rows.lower.length <= KINDS.maxEnumeratedRows;
}

/** Visits every point, one flip apart. */
export function enumerate({ problem, neighbours, columns, log }: SearchContext): Proof {
  const rows = new RowState(problem.rows, columns);
  const objective = new ObjectiveState(problem, neighbours);
  const points = 2 ** variableCount(problem);
  for (let step = 1; ; step++) {
    if (rows.brokenCount === 0 && objective.value < (log.best?.objective ?? Infinity)) log.offer(rows.point());
    if (step === points) return log.best ? 'optimal' : 'infeasible';
    const variable = 31 - Math.clz32(step & -step);
    objective.change(variable, rows.direction[variable]);
    rows.flip(variable);
  }
}
