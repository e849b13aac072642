import { builderOnRegionOf, type ProblemBuilder } from '../builder.js';
import { withImpliedBounds } from '../rows/implied-bounds.js';
import { kindOf, variableCount, type Problem } from '../problem.js';
import { entriesIn, groupByLine } from '../algebra/sparse.js';

/** A weighted sum of variables. */
type Sum = readonly (readonly [variable: number, coefficient: number])[];

/** Why `problem` has no exact linearisation, if it has none. */
export function obstacleToLinearising(problem: Problem): string | undefined {
  const { isBinary, diagonal, variableNames: names, terms } = problem;
  const squared = diagonal.findIndex((coefficient, variable) => coefficient !== 0 && !isBinary[variable]);
  if (squared >= 0) return `the ${kindOf(problem, squared)} variable ${names[squared]} is squared`;
  const term = terms.first.findIndex((one, k) => !isBinary[one] && !isBinary[terms.second[k]]);
  if (term >= 0) return `the variables ${names[terms.first[term]]} and ${names[terms.second[term]]} are multiplied`;
  const unbounded = unboundedFactorIn(problem);
  return unbounded === undefined ? undefined : `the unbounded variable ${names[unbounded]} is multiplied by a binary`;
}

/** A variable that a binary multiplies, and that has no bound on one side even by the rows. */
export function unboundedFactorIn(problem: Problem): number | undefined {
  const { isBinary, terms, lower, upper } = withImpliedBounds(problem);
  for (let term = 0; term < terms.first.length; term++) {
    if (isBinary[terms.first[term]] === isBinary[terms.second[term]]) continue;
    const continuous = isBinary[terms.first[term]] ? terms.second[term] : terms.first[term];
    if (!Number.isFinite(upper[continuous] - lower[continuous])) return continuous;
  }
  return undefined;
}

/**
 * A problem with the same optimum and no binary in a product or square, whose first variables are those of `problem`.
 * Each binary gets one variable for the sum of its products (Glover's form). With a variable for each product instead,
 * HiGHS finds worse solutions on dense problems and overruns its time limit many times over.
 */
export function linearise(original: Problem): Problem {
  const problem = withImpliedBounds(original);
  const builder = builderOnRegionOf(problem);
  builder.constant = problem.constant;
  problem.linear.forEach((cost, variable) => {
    builder.addLinear(variable, cost + problem.isBinary[variable] * problem.diagonal[variable]);
    if (!problem.isBinary[variable]) builder.addProduct(variable, variable, problem.diagonal[variable]);
  });
  const { first, second, coefficient } = problem.terms;
  const binary = first.map((variable, term) => (problem.isBinary[variable] ? variable : second[term]));
  const partner = first.map((variable, term) => (problem.isBinary[variable] ? second[term] : variable));
  const partners = groupByLine(variableCount(problem), binary, partner, coefficient);
  for (let variable = 0; variable < variableCount(problem); variable++) {
    const sum = entriesIn(partners, variable);
    if (!problem.isBinary[variable]) for (const [other, each] of sum) builder.addProduct(variable, other, each);
    else if (sum.length > 0) addProduct(builder, variable, sum);
  }
  return builder.build();
}

/** Adds binary · sum to the objective. Minimising presses the new variable down onto the product. */
function addProduct(builder: ProblemBuilder, binary: number, sum: Sum): void {
  let least = 0;
  let most = 0;
  for (const [variable, coefficient] of sum) {
    const { lower, upper } = builder.variables[variable];
    least += Math.min(coefficient * lower, coefficient * upper);
    most += Math.max(coefficient * lower, coefficient * upper);
  }
  const name = `product${builder.variables.length}`;
  const product = builder.addContinuous(name, Math.min(least, 0), Math.max(most, 0));
  builder.addLinear(product, 1);
  if (least !== 0) {
    builder.addRow({ name, lower: 0, upper: Infinity }, [
      [product, 1],
      [binary, -least],
    ]);
  }
  const negated: Sum = sum.map(([variable, coefficient]) => [variable, -coefficient]);
  builder.addRow({ name, lower: -most, upper: Infinity }, [[product, 1], [binary, -most], ...negated]);
}
