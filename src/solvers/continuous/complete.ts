import type { Budget } from '../../base/budget.js';
import { isFeasible } from '../../problem/evaluate.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import { restrict } from '../../problem/restrict.js';
import { withSingletonBounds } from '../../problem/singleton-rows.js';
import type { NoPoint } from '../highs/linear-program.js';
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
  // Rows such as x ≤ u·b now pin most variables, and the solver is far quicker without them.
  const core = rest && restrict(withSingletonBounds(rest.subproblem), new Map());
  if (!rest || !core) return 'infeasible';
  const start = Float64Array.from(core.free, (variable) => point[rest.free[variable]]);
  const minimum = await minimiseContinuous(
    core.subproblem,
    budget,
    isFeasible(core.subproblem, start) ? start : undefined,
  );
  return typeof minimum === 'string' ? minimum : rest.lift(core.lift(minimum.x));
}
