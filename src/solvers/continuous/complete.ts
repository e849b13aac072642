import type { Budget } from '../../base/budget.js';
import { isFeasible } from '../../problem/feasibility.js';
import type { IncumbentLog } from '../../problem/incumbents.js';
import { isPureBinary, type Problem } from '../../problem/problem.js';
import { remainderAt } from '../../problem/remainder.js';
import type { NoPoint } from '../highs/linear-program.js';
import { SADDLE_RESTARTS } from './descent.js';
import { minimiseContinuous } from './minimise.js';

/** Rounds the point's binaries and integers, and gives the continuous variables their best values for them. */
export async function completeContinuous(
  problem: Problem,
  point: Float64Array,
  budget: Budget,
): Promise<Float64Array | NoPoint> {
  const rest = remainderAt(problem, point);
  if (!rest) return 'infeasible';
  const start = rest.project(point);
  const feasibleStart = isFeasible(rest.problem, start) ? start : undefined;
  const minimum = await minimiseContinuous(rest.problem, budget, feasibleStart, SADDLE_RESTARTS);
  return typeof minimum === 'string' ? minimum : rest.lift(minimum.x);
}

/** Offers the best point that has this one's discrete values. `unbounded` if there is no best. */
export async function offerCompleted(
  problem: Problem,
  point: Float64Array,
  log: IncumbentLog,
  budget: Budget,
  time?: number,
): Promise<'unbounded' | undefined> {
  if (isPureBinary(problem)) return undefined;
  const completed = await completeContinuous(problem, point, budget);
  if (typeof completed !== 'string') log.offer(completed, time);
  if (completed !== 'unbounded') return undefined;
  // A reformulation's rounding errors can create a ray, so only the user's own problem can prove unboundedness.
  const { log: own, reformulation } = log.origin;
  return own.problem === problem
    ? completed
    : offerCompleted(own.problem, reformulation.lift(point), own, budget, time);
}
