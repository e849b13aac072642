import type { Budget } from '../../base/budget.js';
import { isConvex } from '../../problem/convex/convexity.js';
import type { IncumbentLog } from '../../problem/incumbents.js';
import { remainderAt } from '../../problem/remainder.js';
import { minimiseConvex } from '../convex/minimum.js';

/**
 * Offers the best point that has this one's discrete values, and gives a lower bound on all such points. If the bound is
 * below the cutoff, a reformulation's rounding may be the cause, so it is computed again on the user's own problem.
 */
export function settle(log: IncumbentLog, point: Float64Array, budget: Budget): number | 'unbounded' {
  const { log: own, reformulation } = log.origin;
  const bound = boundAt(log, point, budget);
  if (own.problem === log.problem || (bound !== 'unbounded' && bound >= log.cutoff())) return bound;
  const before = own.best;
  const exact = boundAt(own, reformulation.lift(point), budget);
  if (own.best && own.best !== before) log.offer(reformulation.project(own.best.x));
  return exact === 'unbounded' ? exact : exact / reformulation.objectiveScale;
}

function boundAt(log: IncumbentLog, point: Float64Array, budget: Budget): number | 'unbounded' {
  const rest = remainderAt(log.problem, point);
  if (!rest) return Infinity;
  const minimum = isConvex(rest.problem) ? minimiseConvex(rest.problem, budget) : 'unknown';
  if (minimum === 'unbounded') return minimum;
  if (typeof minimum === 'string') return minimum === 'infeasible' ? Infinity : -Infinity;
  log.offer(rest.lift(minimum.x));
  return minimum.bound;
}
