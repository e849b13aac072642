import { isLarge } from '../../../problem/sharing.js';
import type { SearchContext } from '../context.js';
import { ObjectiveState } from './objective-state.js';
import { rowUnits } from './row-prices.js';
import { RowState } from './row-state.js';

/** Later passes find little. */
const DESCENT_PASSES = 5;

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
  if (rows.brokenCount > 0) return;
  context.log.offer(rows.point());
  if (context.isSparse && isLarge(context.problem)) context.log.offer(descended(context, rows, weight));
}

/** Makes every flip that gains and breaks no row. On a large problem that is done long before a strategy is set up. */
function descended({ problem, neighbours }: SearchContext, rows: RowState, weight: Float64Array): Float64Array {
  const objective = new ObjectiveState(problem, neighbours);
  objective.moveTo(rows.point());
  for (let pass = 0; pass < DESCENT_PASSES; pass++) {
    for (let variable = 0; variable < rows.direction.length; variable++) {
      const change = rows.direction[variable];
      if (change * objective.slope[variable] >= 0 || rows.violationChange(variable, weight) > 0) continue;
      rows.flip(variable);
      objective.change(variable, change);
    }
  }
  return rows.point();
}
