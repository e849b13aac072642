import { withLdlOf } from '../../problem/convex/convexity.js';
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
  return withLdlOf(problem, (factors) => {
    factors.factorise(
      diagonal.map(() => 1),
      SMALLEST_PIVOT,
    );
    return [...factors.columns()].flatMap(({ pivot, lines, values }) => {
      const square = diagonal[lines[0]];
      if (square === 0) return [];
      const coefficients = values.map((value, k) => value * Math.sqrt(diagonal[lines[k]] / square));
      return [{ weight: pivot * square, variables: lines, coefficients }];
    });
  });
}
