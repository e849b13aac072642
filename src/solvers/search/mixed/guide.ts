import { remembered } from '../../../base/remembered.js';
import { convexified, withPerspective } from '../../../problem/convex/convexify.js';
import { withLinearObjective, type Problem } from '../../../problem/problem.js';
import { withUnitsOf } from '../../../problem/units.js';
import { MIXED } from './tuning.js';

/**
 * A convex model for heuristics. It may differ from the problem, so its bounds prove nothing.
 * Flow cuts are left out on purpose. On lot sizing and fixed-charge networks they close half of the bound's gap or more,
 * but make each relaxation some 20 times slower, and the search then ends worse on the larger models.
 */
export const guideOf = remembered((problem: Problem): Problem | undefined => {
  const convex = convexified(withoutNegligibleProducts(problem));
  return convex && withPerspective(convex);
});

/** To linearise products of binaries takes a variable and a row for each, which is not worth it where they only break ties. */
function withoutNegligibleProducts(problem: Problem): Problem {
  const { isBinary, linear, diagonal, terms } = problem;
  const isAmongBinaries = terms.first.every((one, term) => isBinary[one] && isBinary[terms.second[term]]);
  const products = terms.coefficient.reduce((sum, coefficient) => sum + Math.abs(coefficient), 0);
  const costs = linear.reduce((sum, cost, variable) => sum + isBinary[variable] * Math.abs(cost), 0);
  if (!isAmongBinaries || products === 0 || products > MIXED.negligibleProducts * costs) return problem;
  return withUnitsOf(problem, { ...withLinearObjective(problem, linear), diagonal, constant: problem.constant });
}
