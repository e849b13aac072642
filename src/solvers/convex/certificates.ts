import { gradientAt, objectiveAt, unsignedGradientAt } from '../../problem/evaluate.js';
import { ExactSum } from '../../problem/exact-sum.js';
import type { Bounds } from '../../problem/presolve/bounds.js';
import { rowCount, type Problem } from '../../problem/problem.js';
import { membersOf } from '../../problem/sparse.js';
import { unitsOf } from '../../problem/units.js';

// These checks read the problem's own numbers, and trust nothing of the solver that gave the prices or the ray.

/** A sum that should be zero may be off by this share of its terms. */
const RESIDUAL = 1e-9;
/** The same for a ray, which any true curvature or slope of a row would end at last. */
const RESIDUAL_OF_A_RAY = 1e-13;
/** A weight or slope below this share of the largest, each in its own units, is rounding. */
const NOISE = 1e-13;

/** No point within the bounds and rows has a lower objective, if that is convex. It is tight where x and the prices meet the KKT conditions. */
export function dualBound(problem: Problem, x: Float64Array, prices: Float64Array, bounds: Bounds = problem): number {
  const slopes = { sum: gradientAt(problem, x), terms: unsignedGradientAt(problem, x) };
  return objectiveAt(problem, x) + leastChange(problem, x, slopes, prices, bounds);
}

/** Whether the rows, under these weights, add up to one that no point within the bounds can meet (Farkas's lemma). */
export function provesInfeasible(problem: Problem, weights: Float64Array, bounds: Bounds = problem): boolean {
  const zeros = (): Float64Array => new Float64Array(problem.linear.length);
  return leastChange(problem, zeros(), { sum: zeros(), terms: zeros() }, weights, bounds) > 0;
}

/** Whether the objective falls without end from x along the direction, while no bound or row comes nearer. */
export function provesUnbounded(problem: Problem, x: Float64Array, direction: Float64Array): boolean {
  const { lower, upper, rows, isBinary } = problem;
  const isBarred = (change: number, low: number, high: number): boolean =>
    (change > 0 && high < Infinity) || (change < 0 && low > -Infinity);
  if (direction.some((change, k) => isBarred(change, lower[k], upper[k]) || (isBinary[k] && change !== 0)))
    return false;
  for (let row = 0; row < rowCount(problem); row++) {
    const terms = Array.from(membersOf(rows, row), (variable, k) => {
      return rows.value[rows.start[row] + k] * direction[variable];
    });
    if (isBarred(signOfSum(terms, RESIDUAL_OF_A_RAY), rows.lower[row], rows.upper[row])) return false;
  }
  const { first, second, coefficient } = problem.terms;
  const productsOf = (one: Float64Array, other: Float64Array): number[] => [
    ...problem.diagonal.map((square, k) => 2 * square * one[k] * other[k]),
    ...coefficient.map((each, term) => each * one[first[term]] * other[second[term]]),
    ...coefficient.map((each, term) => each * one[second[term]] * other[first[term]]),
  ];
  const curvature = signOfSum(productsOf(direction, direction), RESIDUAL_OF_A_RAY);
  if (curvature !== 0) return curvature < 0;
  return (
    signOfSum([...problem.linear.map((cost, k) => cost * direction[k]), ...productsOf(x, direction)], RESIDUAL) < 0
  );
}

/** Slopes, each with the sum of its terms unsigned, which says how much of it may be rounding. */
interface Slopes {
  readonly sum: Float64Array;
  readonly terms: Float64Array;
}

/** The least of slopes·(z − x) over feasible z, by weak duality, less what rounding may have added. It uses up `slopes`. */
function leastChange(problem: Problem, x: Float64Array, slopes: Slopes, prices: Float64Array, bounds: Bounds): number {
  const { rows } = problem;
  const units = unitsOf(problem);
  const largest = Math.max(
    largestProduct(prices, units.rows),
    largestProduct(slopes.terms, units.variables, problem.isBinary),
  );
  const total = new ExactSum();
  const distance = new ExactSum();
  let doubt = 0;
  for (let row = 0; row < rowCount(problem); row++) {
    const price = prices[row];
    const side = price > 0 ? rows.lower[row] : rows.upper[row];
    if (price === 0 || !Number.isFinite(side)) continue;
    distance.restart(side);
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const variable = rows.index[entry];
      // A fixed variable goes into the side, where a big M cancels exactly.
      const isFixed = bounds.lower[variable] === bounds.upper[variable];
      distance.add(-rows.value[entry] * (isFixed ? bounds.lower[variable] : x[variable]));
      if (isFixed) continue;
      slopes.sum[variable] -= price * rows.value[entry];
      slopes.terms[variable] += Math.abs(price * rows.value[entry]);
    }
    total.add(price * distance.value);
    doubt += Math.abs(price) * distance.noise;
  }
  for (let variable = 0; variable < x.length; variable++) {
    const slope = slopes.sum[variable];
    const way = (slope > 0 ? bounds.lower : bounds.upper)[variable] - x[variable];
    const unit = units.variables[variable];
    const isRounding = Math.abs(slope) <= RESIDUAL * slopes.terms[variable] + (NOISE * largest) / unit;
    if (isRounding && !problem.isBinary[variable] && Math.abs(way) > unit) total.add(-Math.abs(slope) * unit);
    else if (Number.isFinite(way)) {
      total.add(slope * way);
      doubt += 4 * Number.EPSILON * slopes.terms[variable] * Math.abs(way);
    } else return -Infinity;
  }
  return total.value - total.noise - doubt;
}

function largestProduct(values: Float64Array, units: Float64Array, isSkipped?: Uint8Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++)
    if (!isSkipped?.[k]) largest = Math.max(largest, Math.abs(values[k]) * units[k]);
  return largest;
}

function signOfSum(terms: readonly number[], residual: number): number {
  const sum = terms.reduce((total, term) => total + term, 0);
  return Math.abs(sum) <= residual * terms.reduce((total, term) => total + Math.abs(term), 0) ? 0 : Math.sign(sum);
}
