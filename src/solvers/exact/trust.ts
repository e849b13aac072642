import { objectiveAt, objectiveTermsAt } from '../../problem/evaluate.js';
import { objectiveRange } from '../../problem/presolve/ranges.js';
import type { Problem } from '../../problem/problem.js';

/** What a solver can tell apart in the objective of a scaled problem: this much, and this share of its largest term. */
const RESOLUTION = 1e-6;
const RELATIVE_RESOLUTION = 1e-13;
/** An optimum may differ from a solver's bound by this share, as the solver lets each row be missed by 1e-6. */
const GAP = 1e-5;

/** Whether x is as low as a solver's bound, to within that solver's tolerances, and those are fine enough to tell. */
export function meetsBound(problem: Problem, x: Float64Array, bound: number): boolean {
  const objective = objectiveAt(problem, x);
  const size = Math.min(Math.abs(objective), Math.abs(objective - problem.constant));
  const { small, largest } = objectiveRange(problem);
  const resolution = Math.max(RESOLUTION, RELATIVE_RESOLUTION * largest);
  if (largest > 0 && resolution > 10 * GAP * Math.max(size, small)) return false;
  return (
    Math.abs(objective - bound) <= GAP * size + 10 * resolution + RELATIVE_RESOLUTION * objectiveTermsAt(problem, x)
  );
}
