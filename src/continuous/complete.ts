import type { Budget } from '../control/budget.js';
import type { NoPoint } from '../highs/linear-program.js';
import { isFeasible } from '../problem/evaluate.js';
import { binariesOf, type Problem } from '../problem/problem.js';
import { restrict } from '../problem/restrict.js';
import { minimiseContinuous } from './minimise.js';

/** Rounds the point's binaries, and gives the continuous variables their best values for them. */
export async function completeContinuous(
  problem: Problem,
  point: Float64Array,
  budget: Budget,
): Promise<Float64Array | NoPoint> {
  const rest = restrict(
    problem,
    new Map(binariesOf(problem).map((variable) => [variable, Math.round(point[variable])])),
  );
  if (!rest) return 'infeasible';
  const start = Float64Array.from(rest.free, (variable) => point[variable]);
  const minimum = await minimiseContinuous(
    rest.subproblem,
    budget,
    isFeasible(rest.subproblem, start) ? start : undefined,
  );
  return typeof minimum === 'string' ? minimum : rest.lift(minimum.x);
}
