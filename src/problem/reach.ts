import { remembered } from '../base/remembered.js';
import { variableCount, type Problem, type Terms } from './problem.js';

/**
 * The sizes of the products: their sum for each variable, and the largest. Set-up reads these instead of the terms, as
 * each loop over all terms takes milliseconds before V8 has compiled it.
 */
export const productSizesOf = remembered((problem: Problem): { sums: Float64Array; largest: number } => {
  const sums = new Float64Array(variableCount(problem));
  return { sums, largest: addSizes(problem.terms, sums) };
});

/** The most that flipping one binary can change the objective by, or 1 if none can. */
export function largestReach(problem: Problem): number {
  const { linear, diagonal } = problem;
  const { sums } = productSizesOf(problem);
  return (
    sums.reduce((most, sum, variable) => Math.max(most, sum + Math.abs(linear[variable] + diagonal[variable])), 0) || 1
  );
}

function addSizes({ first, second, coefficient }: Terms, sums: Float64Array): number {
  let largest = 0;
  for (let term = 0; term < first.length; term++) {
    const size = Math.abs(coefficient[term]);
    sums[first[term]] += size;
    sums[second[term]] += size;
    largest = Math.max(largest, size);
  }
  return largest;
}
