import { valuesAt } from '../../problem/restrict.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';

/** Restricts the root relaxation to the free variables. Neither a dive nor training solves it again for a subproblem. */
export function relaxedOn({ x, reducedCosts }: RelaxedPoint, free: readonly number[]): RelaxedPoint {
  return { x: valuesAt(x, free), reducedCosts: valuesAt(reducedCosts, free) };
}
