import { activityAt, gradientAt, isWithin } from '../../problem/evaluate.js';
import { rowCount, type Problem } from '../../problem/problem.js';
import { withSingletonBounds } from '../../problem/singleton-rows.js';
import type { RelaxedPoint } from '../highs/linear-program.js';

/**
 * The minimum of a sum of strictly convex squares where, apart from rows that bound one variable, each variable is in
 * at most one row. Each is then a clamped linear function of its row's price. Nothing for any other problem.
 */
export function minimiseSeparable(problem: Problem): RelaxedPoint | 'infeasible' | undefined {
  const { linear, diagonal, terms, rows } = problem;
  if (terms.first.length > 0 || diagonal.some((coefficient) => coefficient <= 0)) return undefined;
  const { lower, upper } = withSingletonBounds(problem);
  const shared: number[] = [];
  const isInRow = new Uint8Array(linear.length);
  for (let row = 0; row < rowCount(problem); row++) {
    const first = rows.start[row];
    const end = rows.start[row + 1];
    if (end - first === 1) continue;
    if (rows.index.subarray(first, end).some((variable) => isInRow[variable]++ > 0)) return undefined;
    shared.push(row);
  }
  const valueAt = (variable: number, cost: number): number =>
    Math.min(upper[variable], Math.max(lower[variable], -cost / (2 * diagonal[variable])));
  const x = linear.map((cost, variable) => valueAt(variable, cost));
  if (x.some((value, variable) => !isWithin(value, lower[variable], upper[variable]))) return 'infeasible';
  const paid = new Float64Array(x.length);
  for (const row of shared) {
    const activityFor = (price: number): number => {
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        const variable = rows.index[entry];
        paid[variable] = price * rows.value[entry];
        x[variable] = valueAt(variable, linear[variable] + paid[variable]);
      }
      return activityAt(problem, row, x);
    };
    const free = activityFor(0);
    const target = Math.min(rows.upper[row], Math.max(rows.lower[row], free));
    if (
      target !== free &&
      !isWithin(activityFor(priceThatGives(target, Math.sign(free - target), activityFor)), target, target)
    )
      return 'infeasible';
  }
  return { x, reducedCosts: gradientAt(problem, x).map((slope, variable) => slope + paid[variable]) };
}

/** The activity falls as the price rises, so doubling and then halving finds the price to the last digit. */
function priceThatGives(target: number, sign: number, activityFor: (price: number) => number): number {
  const isShort = (size: number): boolean => sign * (activityFor(sign * size) - target) > 0;
  let low = 0;
  let high = 1;
  while (high < 1e30 && isShort(high)) {
    low = high;
    high = 16 * high;
  }
  for (let step = 0; step < 200 && high - low > 1e-15 * high; step++) {
    const middle = (low + high) / 2;
    if (isShort(middle)) low = middle;
    else high = middle;
  }
  return sign * high;
}
