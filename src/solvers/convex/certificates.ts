import { sumOf } from '../../base/mean.js';
import { curvatureOf } from '../../problem/convex/convexity.js';
import { dot, gradientAt, objectiveAt, objectiveTermsAt, unsignedGradientAt } from '../../problem/evaluate.js';
import { ExactSum } from '../../problem/algebra/exact-sum.js';
import { rowTolerancesOf } from '../../problem/feasibility.js';
import { withImpliedBounds } from '../../problem/rows/implied-bounds.js';
import type { Bounds } from '../../problem/presolve/bounds.js';
import { rowCount, type Problem } from '../../problem/problem.js';
import { entriesIn, neighboursOf } from '../../problem/algebra/sparse.js';
import { unitsOf, withUnitsOf } from '../../problem/units.js';

// These checks read the problem's own numbers, and trust nothing of the solver that gave the prices or the ray.

/** A sum that should be zero may be off by this share of its terms, which is what rounding explains. */
const RESIDUAL = 3e-14;
/** Through the duals, a reduced cost inherits the rounding of larger terms: at most this share of its own terms. */
const SPREAD_RESIDUAL = 1e-12;
/** A price or a value below this share of the largest, each in its own units, may be a zero with rounding in it. */
const NOISE = 1e-11;
/** As a share of its terms, what rounding may have added to a value that was computed once. */
const ROUNDING = 4 * Number.EPSILON;
/** A row's margin, as a share of its tolerance. */
const MARGIN = 0.1;

/**
 * No point within the bounds and rows has a lower objective, which must be convex or nearly so. The bound holds for any
 * x and prices, and is tight where they meet the KKT conditions.
 */
export function dualBound(problem: Problem, x: Float64Array, prices: Float64Array, bounds: Bounds = problem): number {
  const curvatures = curvatureOf(problem)?.weights;
  if (!curvatures) return -Infinity;
  const boundAt = (near: Float64Array, weights: Float64Array): number => {
    // Where a linear variable stands changes only the rounding, which is least near zero.
    const point = near.map((value, k) =>
      problem.diagonal[k] === 0 ? Math.min(bounds.upper[k], Math.max(bounds.lower[k], 0)) : value,
    );
    const model = { sum: gradientAt(problem, point), terms: unsignedGradientAt(problem, point), curvatures };
    const value = objectiveAt(problem, point) - ROUNDING * objectiveTermsAt(problem, point);
    return value + leastChange(problem, point, model, weights, bounds);
  };
  const units = unitsOf(problem);
  const cleanX = withoutNoise(x, (k) => 1 / units.variables[k], 1);
  const cleanPrices = withoutNoise(prices, (row) => units.rows[row], largestContinuousCost(problem));
  const bound = boundAt(cleanX, cleanPrices);
  return cleanX === x && cleanPrices === prices ? bound : Math.max(bound, boundAt(x, prices));
}

/**
 * Whether the rows, under these weights, add up to one that no point within the bounds can meet (Farkas's lemma). It must
 * be missed by more than the rows' margins, as a reformulation may have rounded their sides.
 */
export function provesInfeasible(problem: Problem, weights: Float64Array, bounds: Bounds = problem): boolean {
  const zeros = (): Float64Array => new Float64Array(problem.linear.length);
  const units = unitsOf(problem).rows;
  return [...new Set([weights, withoutNoise(weights, (row) => units[row])])].some((each) => {
    const miss = leastChange(problem, zeros(), { sum: zeros(), terms: zeros(), curvatures: zeros() }, each, bounds);
    return miss > MARGIN * dot(each.map(Math.abs), rowTolerancesOf(problem));
  });
}

/** The problem with room in each row beyond its margin. A contradiction that is too slight for a proof is then gone. */
export function beyondMargins(problem: Problem): Problem {
  const room = rowTolerancesOf(problem).map((tolerance) => 2 * MARGIN * tolerance);
  const lower = problem.rows.lower.map((side, row) => side - room[row]);
  const upper = problem.rows.upper.map((side, row) => side + room[row]);
  return withUnitsOf(problem, { ...problem, rows: { ...problem.rows, lower, upper } });
}

/** Whether the objective falls without end from x along the direction, while no bound or row comes nearer. */
export function provesUnbounded(problem: Problem, x: Float64Array, direction: Float64Array): boolean {
  const { lower, upper, rows, isBinary } = problem;
  const isBlocked = (change: number, low: number, high: number): boolean =>
    (change > 0 && high < Infinity) || (change < 0 && low > -Infinity);
  if (direction.some((change, k) => isBlocked(change, lower[k], upper[k]) || (isBinary[k] && change !== 0)))
    return false;
  for (let row = 0; row < rowCount(problem); row++) {
    const terms = entriesIn(rows, row).map(([variable, coefficient]) => coefficient * direction[variable]);
    if (isBlocked(Math.sign(sumOrZero(terms)), rows.lower[row], rows.upper[row])) return false;
  }
  // Each variable's part is judged alone, or large terms that cancel would hide another variable's small one.
  const neighbours = neighboursOf(problem);
  const slopeTermsOf = (k: number, point: Float64Array): number[] => [
    2 * problem.diagonal[k] * point[k],
    ...entriesIn(neighbours, k).map(([other, coefficient]) => coefficient * point[other]),
  ];
  const moving = [...direction.keys()].filter((k) => direction[k] !== 0);
  const curvature = sumOrZero(moving.map((k) => direction[k] * sumOrZero(slopeTermsOf(k, direction))));
  if (curvature !== 0) return curvature < 0;
  const slopeTerms = moving.flatMap((k) =>
    [problem.linear[k], ...slopeTermsOf(k, x)].map((term) => term * direction[k]),
  );
  return sumOrZero(slopeTerms) < 0;
}

/** Σ sum·d + curvatures·d², for a step d. `terms` has each slope's terms added up unsigned, which says how much of it may be rounding. */
interface SeparableModel {
  readonly sum: Float64Array;
  readonly terms: Float64Array;
  readonly curvatures: Float64Array;
}

/** The model's least value over feasible steps from x, by weak duality, less what rounding may have added. It uses up `model`. */
function leastChange(
  problem: Problem,
  x: Float64Array,
  model: SeparableModel,
  prices: Float64Array,
  bounds: Bounds,
): number {
  const { rows } = problem;
  const total = new ExactSum();
  const distance = new ExactSum();
  let roundingError = 0;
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
      model.sum[variable] -= price * rows.value[entry];
      model.terms[variable] += Math.abs(price * rows.value[entry]);
    }
    total.add(price * distance.value);
    roundingError += Math.abs(price) * distance.noise;
  }
  const units = unitsOf(problem).variables;
  const largest = units.reduce(
    (most, unit, k) => (problem.isBinary[k] ? most : Math.max(most, model.terms[k] * unit)),
    0,
  );
  let implied: Bounds | undefined;
  for (let variable = 0; variable < x.length; variable++) {
    const slope = model.sum[variable];
    const curvature = model.curvatures[variable];
    const terms = model.terms[variable];
    const residual = Math.min(SPREAD_RESIDUAL * terms, (RESIDUAL * largest) / units[variable]);
    // A slope that is only rounding is charged for a typical step, and not for all the way to a far bound.
    const isRounding = !problem.isBinary[variable] && Math.abs(slope) <= residual && curvature >= 0;
    const stepTo = (side: 'lower' | 'upper'): number => {
      const way = bounds[side][variable] - x[variable];
      if (isRounding) return Math.min(units[variable], Math.max(-units[variable], way));
      if (Number.isFinite(way) || curvature > 0) return way;
      implied ??= withImpliedBounds({ ...problem, ...bounds });
      return implied[side][variable] - x[variable];
    };
    const changeBy = (step: number): number => step * (slope + (curvature && curvature * step));
    let step = stepTo(slope > 0 ? 'lower' : 'upper');
    if (curvature > 0) step = Math.min(stepTo('upper'), Math.max(stepTo('lower'), -slope / (2 * curvature)));
    else if (curvature < 0) step = stepTo(changeBy(stepTo('lower')) < changeBy(stepTo('upper')) ? 'lower' : 'upper');
    if (!Number.isFinite(step)) return -Infinity;
    total.add(changeBy(step));
    if (!isRounding) roundingError += ROUNDING * terms * Math.abs(step);
  }
  return total.value - total.noise - roundingError;
}

/** With zeros for the values that are noise beside the largest, or beside `typical`. The same array if none is. */
function withoutNoise(values: Float64Array, weightOf: (k: number) => number, typical = 0): Float64Array {
  const sizes = values.map((value, k) => Math.abs(value) * weightOf(k));
  const limit = NOISE * sizes.reduce((most, size) => Math.max(most, size), typical);
  if (!sizes.some((size) => size > 0 && size < limit)) return values;
  return values.map((value, k) => (sizes[k] < limit ? 0 : value));
}

function largestContinuousCost(problem: Problem): number {
  const { isBinary, linear, diagonal } = problem;
  return unitsOf(problem).variables.reduce(
    (most, unit, k) => (isBinary[k] ? most : Math.max(most, Math.abs(linear[k]) * unit + diagonal[k] * unit ** 2)),
    0,
  );
}

/** 0 where the sum is only rounding. */
function sumOrZero(terms: readonly number[]): number {
  const sum = sumOf(terms);
  return Math.abs(sum) <= RESIDUAL * sumOf(terms.map(Math.abs)) ? 0 : sum;
}
