import type { SearchContext } from '../context.js';
import { rowUnits } from './row-prices.js';
import { RowState } from './row-state.js';

/**
 * Meets the rows greedily in a random order, and ignores the objective. That gives a solution at once, which is also the
 * poor one that the paper's Algorithm 1 needs.
 */
export function offerGreedyStart(context: SearchContext): void {
  const rows = new RowState(context.problem.rows, context.columns);
  const weight = rowUnits(context).map((unit) => 1 / unit);
  const { start, index, value } = context.columns;
  // Variables with small coefficients tend to come first, which leaves room under a capacity.
  const order = Float64Array.from(rows.direction, (_, variable) => {
    let load = 0;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      load += Math.abs(value[entry]) * weight[index[entry]];
    return load ** 2 * context.random.next();
  });
  rows.mendInOrder(
    [...order.keys()].sort((a, b) => order[a] - order[b]),
    weight,
  );
  if (rows.brokenCount === 0) context.log.offer(rows.point());
}
