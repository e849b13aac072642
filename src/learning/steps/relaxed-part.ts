import { valuesAt } from '../../problem/restrict.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';

/** The whole problem's relaxation serves every subproblem, in a dive as in training. */
export function relaxedOn({ x, reducedCosts }: RelaxedPoint, free: readonly number[]): RelaxedPoint {
  return { x: valuesAt(x, free), reducedCosts: valuesAt(reducedCosts, free) };
}
