import type { Budget } from '../../base/budget.js';
import { isConvex } from '../../problem/convex/convexity.js';
import { withImpliedBounds } from '../../problem/rows/implied-bounds.js';
import { isFeasible } from '../../problem/feasibility.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import { centreOf, variableCount, withoutObjective, type Problem } from '../../problem/problem.js';
import { unitsOf } from '../../problem/units.js';
import { minimiseConvex } from '../convex/minimum.js';
import { isUnboundedFrom } from '../convex/rays.js';
import { LinearProgram, type NoPoint, type RelaxedPoint } from '../highs/linear-program.js';
import { descend } from './descent.js';
import { settle } from './settle.js';

/** How many of its units a variable with no bound may go in a local descent, which needs a bounded region. */
const REACH = 1e6;
/** The restarts of a local descent on a problem without binaries, where nothing else needs the time. */
const RESTARTS = 12;

/** With binaries relaxed: exact where the objective is convex, else local. `infeasible` and `unbounded` are proved. */
export async function minimiseContinuous(
  problem: Problem,
  budget: Budget,
  start?: Float64Array,
  restarts = 0,
): Promise<RelaxedPoint | NoPoint> {
  if (variableCount(problem) === 0) return { x: new Float64Array(), reducedCosts: new Float64Array() };
  if (isConvex(problem)) return minimiseConvex(problem, budget);
  const local = await LinearProgram.over(withinReach(problem, start), (program) =>
    descend(problem, program, budget, restarts, start),
  );
  if (typeof local === 'string') return minimiseConvex(withoutObjective(problem), budget);
  const isOpen = problem.lower.includes(-Infinity) || problem.upper.includes(Infinity);
  const isUnbounded = isOpen && isFeasible(problem, local.x) && isUnboundedFrom(problem, local.x, budget);
  return isUnbounded ? 'unbounded' : local;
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
