import { remembered } from '../../../base/remembered.js';
import { convexified } from '../../../problem/convex/convexify.js';
import { withPerspective } from '../../../problem/convex/perspective.js';
import { withLinearObjective, type Problem } from '../../../problem/problem.js';
import { withUnitsOf } from '../../../problem/units.js';
import { MIXED } from './tuning.js';

/** A convex problem whose first variables are those of another. */
export interface ConvexModel {
  readonly problem: Problem;
  /** The most by which its optimum may exceed the other's. */
  readonly excess: number;
}

/** To linearise products of binaries takes a variable and a row for each, which is not worth it where they only break ties. */
export const convexModelOf = remembered((original: Problem): ConvexModel | undefined => {
  const { isBinary, linear, diagonal, constant, terms } = original;
  const isAmongBinaries = terms.first.every((one, term) => isBinary[one] && isBinary[terms.second[term]]);
  const products = isAmongBinaries ? terms.coefficient.reduce((sum, each) => sum + Math.abs(each), 0) : 0;
  const costs = products && linear.reduce((sum, cost, variable) => sum + isBinary[variable] * Math.abs(cost), 0);
  const excess = products > MIXED.negligibleProducts * costs ? 0 : products;
  const problem = convexified(
    excess > 0 ? withUnitsOf(original, { ...withLinearObjective(original, linear), diagonal, constant }) : original,
  );
  return problem && { problem, excess };
});

/**
 * The convex model as the heuristics' trees search it. Its bounds prove nothing.
 * Flow cuts are left out on purpose. On lot sizing and fixed-charge networks they close half of the bound's gap or more,
 * but make each relaxation some 20 times slower, and the search then ends worse on the larger models.
 */
export function guideOf(problem: Problem, levels?: Float64Array): Problem | undefined {
  const model = convexModelOf(problem);
  return model && withPerspective(model.problem, levels);
}
