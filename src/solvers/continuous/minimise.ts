import type { Budget } from '../../base/budget.js';
import { isConvex } from '../../problem/convex/convexity.js';
import { withImpliedBounds } from '../../problem/rows/implied-bounds.js';
import { isFeasible } from '../../problem/feasibility.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import { centreOf, variableCount, withLinearObjective, type Problem } from '../../problem/problem.js';
import { unitsOf } from '../../problem/units.js';
import { minimiseConvex } from '../convex/minimum.js';
import { isUnboundedFrom } from '../convex/rays.js';
import { LinearProgram, type NoPoint, type RelaxedPoint } from '../highs/linear-program.js';
import { descend } from './descent.js';
import { settle } from './settle.js';

export interface ContinuousMinimum extends RelaxedPoint {
  readonly isGlobal: boolean;
}

/** How many of its units a variable with no bound may go in a local descent, which needs a bounded region. */
const REACH = 1e6;
/** Without binaries, the descent is all that there is to spend time on. */
const RESTARTS = 12;

/**
 * Minimises with binaries relaxed: exactly where the objective is convex, else by `descend` from `start`.
 * `isGlobal`, `infeasible` and `unbounded` are proved.
 */
export async function minimiseContinuous(
  problem: Problem,
  budget: Budget,
  start?: Float64Array,
  restarts = 0,
): Promise<ContinuousMinimum | NoPoint> {
  if (variableCount(problem) === 0) return { x: new Float64Array(), reducedCosts: new Float64Array(), isGlobal: true };
  if (isConvex(problem)) return minimiseConvex(problem, budget);
  const local = await LinearProgram.over(withinReach(problem, start), (program) =>
    descend(problem, program, budget, restarts, start),
  );
  if (typeof local === 'string') {
    const anyPoint = minimiseConvex(withLinearObjective(problem, new Float64Array(variableCount(problem))), budget);
    return typeof anyPoint === 'string' ? anyPoint : { ...anyPoint, isGlobal: false };
  }
  const isOpen = problem.lower.includes(-Infinity) || problem.upper.includes(Infinity);
  const isUnbounded = isOpen && isFeasible(problem, local.x) && isUnboundedFrom(problem, local.x, budget);
  return isUnbounded ? 'unbounded' : { ...local, isGlobal: false };
}

/** Offers the minimum to the log, and gives what is proved. */
export async function solveWithoutBinaries(problem: Problem, budget: Budget, log: IncumbentLog): Promise<Proof> {
  if (isConvex(problem)) {
    const bound = settle(log, centreOf(problem), budget);
    return bound === 'unbounded' ? bound : log.proofBy(bound);
  }
  const minimum = await minimiseContinuous(problem, budget, log.best?.x, RESTARTS);
  if (typeof minimum === 'string') return minimum === 'unknown' ? undefined : minimum;
  log.offer(minimum.x);
  return undefined;
}

/** The problem with a bound on every variable, far from `around` where the rows imply none. */
export function withinReach(original: Problem, around: Float64Array = centreOf(original)): Problem {
  const problem = withImpliedBounds(original);
  const units = unitsOf(original).variables;
  return {
    ...problem,
    lower: problem.lower.map((bound, k) =>
      Number.isFinite(bound) ? bound : Math.min(around[k], problem.upper[k]) - REACH * units[k],
    ),
    upper: problem.upper.map((bound, k) =>
      Number.isFinite(bound) ? bound : Math.max(around[k], problem.lower[k]) + REACH * units[k],
    ),
  };
}
