import type { IncumbentLog } from '../../problem/incumbents.js';
import type { SolveRequest } from '../solver.js';

/** Does a strategy's work, and reports its time and its improvements. `received` counts the incumbents of other threads. */
export async function recordTurn<Result>(
  name: string,
  log: IncumbentLog,
  { budget, onTurn }: Pick<SolveRequest, 'budget' | 'onTurn'>,
  work: () => Result | Promise<Result>,
  received: () => number = () => 0,
): Promise<Result> {
  const found = (): number => log.outcome().incumbents.length - received();
  const startedAt = budget.elapsed();
  const foundBefore = found();
  const result = await work();
  onTurn?.({
    name,
    seconds: budget.elapsed() - startedAt,
    improvements: Math.max(0, found() - foundBefore),
    objective: log.origin.log.best?.objective ?? Infinity,
    bound: log.origin.log.bound,
  });
  return result;
}
