import { remembered } from '../../base/remembered.js';
import { discreteMaskOf, rowCount, type Problem } from '../problem.js';
import { productSizesOf } from '../reach.js';
import { lowerMedian } from '../sizes.js';
import { membersOf } from '../algebra/sparse.js';
import { unitsOf } from '../units.js';

// A range is the ratio of the largest term to the smallest, with each variable at its typical size.

/** In a wider row, a solver's integrality tolerance of 1e-6 is worth more than the rest of the row. */
const WIDEST_ROW = 1e6;
/** HiGHS and SCIP read a coefficient of 1e-9 as zero. */
const WIDEST_CONTINUOUS_PART = 1e8;
/** The most steps in a row with integers. With more, solvers were seen to call feasible rows infeasible. */
const MOST_STEPS = { inequality: 1e8, equation: 1e7 };
/** An integer's wider range is counted as this, since a huge bound often stands for none. */
const LARGEST_COUNTED_RANGE = 1e5;
const REMAINDER_ROUNDING = 1e-7;
const WIDEST_OBJECTIVE = 1e10;
const COSTS_SAMPLED = 200;

/** For each row, the ratio of its largest term to the row's unit. */
export const rowRangesOf = remembered((problem: Problem): Float64Array => {
  const { start, index, value } = problem.rows;
  const { variables, rows } = unitsOf(problem);
  const ranges = new Float64Array(rows.length);
  for (let row = 0; row < rows.length; row++) {
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      ranges[row] = Math.max(ranges[row], (Math.abs(value[entry]) * variables[index[entry]]) / rows[row]);
  }
  return ranges;
});

export function largestTerm(problem: Problem, row: number): number {
  return rowRangesOf(problem)[row] * unitsOf(problem).rows[row];
}

/** The objective's largest term, and the lower quartile of its terms, which ignores tiny outliers. Both 0 if it has none. */
export function objectiveRange(
  problem: Problem,
  variables: Float64Array = unitsOf(problem).variables,
): { small: number; largest: number } {
  const { linear, diagonal, terms } = problem;
  const { first, second, coefficient } = terms;
  const own = new Float64Array(linear.length);
  let largest = largestProduct(problem, variables);
  for (let k = 0; k < own.length; k++) {
    own[k] = Math.max(Math.abs(linear[k]), Math.abs(diagonal[k]) * variables[k]) * variables[k];
    largest = Math.max(largest, own[k]);
  }
  const products: number[] = [];
  const stride = Math.ceil(first.length / COSTS_SAMPLED);
  for (let term = 0; term < first.length; term += stride)
    products.push(Math.abs(coefficient[term]) * variables[first[term]] * variables[second[term]]);
  return {
    small: Math.min(lowerQuartile(own) || largest, lowerQuartile(Float64Array.from(products)) || largest),
    largest,
  };
}

function largestProduct(problem: Problem, variables: Float64Array): number {
  if (problem.terms.first.length === 0) return 0;
  if (variables.every((unit) => unit === 1)) return productSizesOf(problem).largest;
  const { first, second, coefficient } = problem.terms;
  let largest = 0;
  for (let term = 0; term < first.length; term++)
    largest = Math.max(largest, Math.abs(coefficient[term]) * variables[first[term]] * variables[second[term]]);
  return largest;
}

/** A warning if the problem's numbers are so far apart that, however it is scaled, tolerances could change the answer. */
export const wideRangeIn = remembered((problem: Problem): string | undefined => {
  const advice = 'which is beyond the tolerances of solvers. A status is claimed only if mbqp proves it itself.';
  const ranges = rowRangesOf(problem);
  for (let row = 0; row < rowCount(problem); row++) {
    const name = problem.rows.names[row];
    const hasInteger = problem.isInteger && membersOf(problem.rows, row).some((k) => problem.isInteger?.[k]);
    const steps = hasInteger ? excessiveStepsOf(problem, row) : undefined;
    if (steps) return `the row ${name} must hold to one part in about ${steps.toExponential(0)}, ${advice}`;
    // At `WIDEST_ROW` itself, a binary's tolerance is already worth a whole step of an integer.
    const isWide = hasInteger ? ranges[row] >= WIDEST_ROW : ranges[row] > WIDEST_ROW;
    const range = isWide ? ranges[row] : droppedTermRange(problem, row);
    if (range === undefined) continue;
    return `the terms of the row ${name} differ by a factor of about ${range.toExponential(0)}, ${advice} A smaller big M, or bounds on the variables, would mend that.`;
  }
  const { small, largest } = objectiveRange(problem);
  if (largest <= WIDEST_OBJECTIVE * small) return undefined;
  return `the terms of the objective differ by a factor of about ${(largest / small).toExponential(0)}, ${advice}`;
});

/** The ratio of the row's unit to a continuous term that a solver would drop as zero, though its bounds let it matter. */
function droppedTermRange(problem: Problem, row: number): number | undefined {
  const { rows, lower, upper } = problem;
  const units = unitsOf(problem);
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    const variable = rows.index[entry];
    if (discreteMaskOf(problem)[variable]) continue;
    const share = Math.abs(rows.value[entry]) / units.rows[row];
    const farthest = Math.max(Math.abs(lower[variable]), Math.abs(upper[variable]));
    const range = 1 / (share * units.variables[variable]);
    if (range > WIDEST_CONTINUOUS_PART && share * farthest > 1 / WIDEST_ROW) return range;
  }
  return undefined;
}

/**
 * How many steps a row with integers must tell apart, if that is too many. A step is the row's unit. In an equation
 * without continuous variables, which must be met exactly, it is the common divisor of the coefficients.
 */
function excessiveStepsOf(problem: Problem, row: number): number | undefined {
  const { rows, lower, upper } = problem;
  const members = membersOf(rows, row);
  const unit = unitsOf(problem).rows[row];
  const side = Math.max(...[rows.lower[row], rows.upper[row]].filter(Number.isFinite).map(Math.abs));
  if (rows.lower[row] !== rows.upper[row] || members.some((k) => !discreteMaskOf(problem)[k]))
    return side / unit > MOST_STEPS.inequality ? side / unit : undefined;
  const step = rows.value
    .slice(rows.start[row], rows.start[row + 1])
    .map(Math.abs)
    .reduce(approximateDivisor);
  const range = members.reduce((widest, k) => Math.max(widest, upper[k] - lower[k]), 0);
  const steps = Math.max(side, unit * Math.min(range, LARGEST_COUNTED_RANGE)) / step;
  return steps > MOST_STEPS.equation ? steps : undefined;
}

/** Euclid's algorithm on decimals, which takes a remainder that rounding could explain for zero. */
function approximateDivisor(one: number, other: number): number {
  if (one < other) return approximateDivisor(other, one);
  const remainder = Math.abs(one - other * Math.round(one / other));
  return remainder <= REMAINDER_ROUNDING * other ? other : approximateDivisor(other, remainder);
}

function lowerQuartile(sizes: Float64Array): number {
  return lowerMedian(sizes, lowerMedian(sizes));
}
