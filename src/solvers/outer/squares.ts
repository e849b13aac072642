import { ldlOf } from '../../problem/convex/convexity.js';
import type { Problem } from '../../problem/problem.js';

/** weight · (Σ coefficient · variable)² */
export interface Square {
  readonly weight: number;
  readonly variables: readonly number[];
  readonly coefficients: readonly number[];
}

/** On a diagonal of ones, a pivot below this is what is left of a matrix of lower rank. */
const SMALLEST_PIVOT = 1e-11;

/** The quadratic part of a convex objective as a sum of squares. Nothing if it is too large to factorise. */
export function squaresOf(problem: Problem): Square[] | undefined {
  const { diagonal } = problem;
  const factors = ldlOf(problem);
  if (!factors) return undefined;
  factors.factorise(
    diagonal.map(() => 1),
    (pivot) => (pivot > SMALLEST_PIVOT ? pivot : 0),
  );
  const { order, pivots, lower } = factors;
  return [...order].flatMap((first, place) => {
    if (diagonal[first] === 0 || pivots[place] === 0) return [];
    const variables = [first];
    const coefficients = [1];
    for (let entry = lower.start[place]; entry < lower.start[place + 1]; entry++) {
      const other = order[lower.index[entry]];
      variables.push(other);
      coefficients.push(lower.value[entry] * Math.sqrt(diagonal[other] / diagonal[first]));
    }
    return [{ weight: pivots[place] * diagonal[first], variables, coefficients }];
  });
}
