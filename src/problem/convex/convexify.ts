import { remembered } from '../../base/remembered.js';
import { hasConvexRemainder, isConvex } from './convexity.js';
import { linearise, unboundedFactorIn } from './linearise.js';
import type { Problem } from '../problem.js';
import { withUnitsOf } from '../units.js';

/**
 * A problem with the same optimum whose relaxation is convex, and whose first variables are those of `problem`.
 * Undefined if the continuous part is not convex, or a binary multiplies a variable without a bound.
 */
export const convexified = remembered((problem: Problem): Problem | undefined => {
  const { isBinary, terms, diagonal } = problem;
  if (!hasConvexRemainder(problem)) return undefined;
  if (terms.first.some((one, term) => isBinary[one] || isBinary[terms.second[term]])) {
    if (isConvex(problem)) return problem;
    return unboundedFactorIn(problem) === undefined ? linearise(problem) : undefined;
  }
  if (diagonal.every((square, k) => square === 0 || !isBinary[k])) return problem;
  const linear = problem.linear.map((cost, k) => cost + isBinary[k] * diagonal[k]);
  const squares = diagonal.map((square, k) => (isBinary[k] ? 0 : square));
  return withUnitsOf(problem, { ...problem, linear, diagonal: squares });
});
