import { remembered } from '../../base/remembered.js';
import { Entries } from '../algebra/entries.js';
import { hasConvexRemainder, isConvex } from './convexity.js';
import { linearise, unboundedFactorIn } from './linearise.js';
import { switchesOf } from '../presolve/switches.js';
import { variableCount, type Problem } from '../problem.js';
import { productSizesOf } from '../reach.js';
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

/**
 * The same convex problem with a stronger relaxation. Where z = 0 switches y off, q·y² equals q(y − pz)² + 2pqy − p²qz
 * at every solution, and with the right p that comes near the perspective q·y²/z (Frangioni, Furini and Gentile 2016).
 * p is the value at which y costs least for each unit, given its share of the cost of z.
 */
export const withPerspective = remembered((problem: Problem): Problem => {
  const { terms, upper, lower } = problem;
  const n = variableCount(problem);
  const { sums } = productSizesOf(problem);
  const switched = switchesOf(problem).flatMap((link, variable) => {
    const isSuitable = link?.offAt === 0 && problem.linear[link.binary] > 0 && lower[variable] >= 0;
    return isSuitable && problem.diagonal[variable] > 0 && !sums[variable] ? [{ variable, binary: link.binary }] : [];
  });
  if (switched.length === 0) return problem;
  const counts = new Int32Array(n);
  for (const { binary } of switched) counts[binary]++;
  const linear = problem.linear.slice();
  const diagonal = problem.diagonal.slice();
  const products = new Entries();
  terms.coefficient.forEach((coefficient, term) => products.add(terms.first[term], terms.second[term], coefficient));
  for (const { variable, binary } of switched) {
    const q = diagonal[variable];
    const p = Math.min(upper[variable], Math.sqrt(problem.linear[binary] / counts[binary] / q));
    products.add(Math.min(variable, binary), Math.max(variable, binary), -2 * p * q);
    diagonal[binary] += p * p * q;
    linear[binary] -= p * p * q;
    linear[variable] += 2 * p * q;
  }
  return withUnitsOf(problem, { ...problem, linear, diagonal, terms: products.asTerms(n) });
});
