import type { Budget } from '../../base/budget.js';
import { isConvex } from '../../problem/convexity.js';
import { withImpliedBounds } from '../../problem/implied-bounds.js';
import { centreOf, variableCount, type Problem } from '../../problem/problem.js';
import { solveConvexProgram } from '../highs/convex-program.js';
import { LinearProgram, type NoPoint, type RelaxedPoint } from '../highs/linear-program.js';
import { frankWolfe } from './frank-wolfe.js';
import { minimiseSeparable } from './separable.js';

export interface ContinuousMinimum extends RelaxedPoint {
  readonly isGlobal: boolean;
}

/** How far a variable with no bound may go in a local descent, which needs a bounded region. */
const REACH = 1e6;

/** Minimises with binaries relaxed: exactly where the objective is convex, else to a local solution from `start`. */
export async function minimiseContinuous(
  problem: Problem,
  budget: Budget,
  start?: Float64Array,
): Promise<ContinuousMinimum | NoPoint> {
  if (variableCount(problem) === 0) return { x: new Float64Array(), reducedCosts: new Float64Array(), isGlobal: true };
  const separable = minimiseSeparable(problem);
  if (separable) return separable === 'infeasible' ? separable : { ...separable, isGlobal: true };
  if (isConvex(problem)) {
    const minimum = await solveConvexProgram(problem, budget.portion({ seconds: budget.remaining() / 2 }));
    if (minimum !== 'unknown') return typeof minimum === 'string' ? minimum : { ...minimum, isGlobal: true };
  }
  const boxed = withinReach(problem, start);
  const local = await LinearProgram.over(boxed, (program) => frankWolfe(problem, program, budget, start));
  if (typeof local !== 'string') return { ...local, isGlobal: false };
  const isOpen = problem.lower.includes(-Infinity) || problem.upper.includes(Infinity);
  return isOpen ? 'unknown' : local;
}

/** The problem with a bound on every variable, far from `around` where the rows imply none. */
export function withinReach(original: Problem, around: Float64Array = centreOf(original)): Problem {
  const problem = withImpliedBounds(original);
  return {
    ...problem,
    lower: problem.lower.map((bound, k) =>
      Number.isFinite(bound) ? bound : Math.min(around[k], problem.upper[k]) - REACH,
    ),
    upper: problem.upper.map((bound, k) =>
      Number.isFinite(bound) ? bound : Math.max(around[k], problem.lower[k]) + REACH,
    ),
  };
}
