import { productSizesOf } from '../../../problem/reach.js';
import type { SearchContext } from '../context.js';

/** About what one variable can change the objective by. */
export function typicalChange({ problem }: Pick<SearchContext, 'problem'>): number {
  const { linear, diagonal } = problem;
  return (
    (absoluteSum(linear) + absoluteSum(diagonal) + absoluteSum(productSizesOf(problem).sums) / 4) / linear.length || 1
  );
}

/** The mean size of each row's coefficients. */
export function rowUnits({ problem: { rows } }: Pick<SearchContext, 'problem'>): Float64Array {
  return rows.lower.map((_, row) => {
    const coefficients = rows.value.subarray(rows.start[row], rows.start[row + 1]);
    return absoluteSum(coefficients) / coefficients.length || 1;
  });
}

function absoluteSum(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += Math.abs(values[k]);
  return sum;
}
