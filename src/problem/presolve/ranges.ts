import { remembered } from '../../base/remembered.js';
import { rowCount, type Problem } from '../problem.js';
import { productSizesOf } from '../reach.js';
import { lowerMedian } from '../sizes.js';
import { unitsOf } from '../units.js';

/** Beyond this, a solver's tolerance on a binary, 1e-6, is more than all that the rest of the row adds. */
const WIDEST_ROW = 1e6;
/** HiGHS and SCIP read a coefficient of 1e-9 as zero. */
const WIDEST_CONTINUOUS_PART = 1e8;
const WIDEST_OBJECTIVE = 1e10;
const COSTS_SAMPLED = 200;

/** For each row, how many times its unit its largest term is, with each variable at its own. */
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

/** The objective's largest term, and a small one that is not a stray, with each variable at its unit. Both 0 if it has none. */
export function objectiveRange(
  problem: Problem,
  variables: Float64Array = unitsOf(problem).variables,
): { small: number; largest: number } {
  const { linear, diagonal, terms } = problem;
  const { first, second, coefficient } = terms;
  const own = linear.map((cost, k) => Math.max(Math.abs(cost), Math.abs(diagonal[k]) * variables[k]) * variables[k]);
  const largest = own.reduce((most, size) => Math.max(most, size), largestProduct(problem, variables));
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
  if (variables.every((unit) => unit === 1)) return productSizesOf(problem).largest;
  const { first, second, coefficient } = problem.terms;
  let largest = 0;
  for (let term = 0; term < first.length; term++)
    largest = Math.max(largest, Math.abs(coefficient[term]) * variables[first[term]] * variables[second[term]]);
  return largest;
}

/** Why a solver's tolerances could change the answer however the problem is scaled, if they could. */
export const wideRangeIn = remembered((problem: Problem): string | undefined => {
  const advice = 'which is beyond the tolerances of solvers. A status is claimed only if mbqp proves it itself.';
  const ranges = rowRangesOf(problem);
  for (let row = 0; row < rowCount(problem); row++) {
    const range = ranges[row] > WIDEST_ROW ? ranges[row] : unseenTerm(problem, row);
    if (range === undefined) continue;
    const name = problem.rows.names[row];
    return `the terms of the row ${name} differ by a factor of about ${range.toExponential(0)}, ${advice} A smaller big M, or bounds on the variables, would mend that.`;
  }
  const { small, largest } = objectiveRange(problem);
  if (largest <= WIDEST_OBJECTIVE * small) return undefined;
  return `the terms of the objective differ by a factor of about ${(largest / small).toExponential(0)}, ${advice}`;
});

/** How many times smaller than the row's unit a continuous term is, if a solver would drop it and it could yet matter. */
function unseenTerm(problem: Problem, row: number): number | undefined {
  const { rows, isBinary, lower, upper } = problem;
  const units = unitsOf(problem);
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    const variable = rows.index[entry];
    if (isBinary[variable]) continue;
    const share = Math.abs(rows.value[entry]) / units.rows[row];
    const farthest = Math.max(Math.abs(lower[variable]), Math.abs(upper[variable]));
    const range = 1 / (share * units.variables[variable]);
    if (range > WIDEST_CONTINUOUS_PART && share * farthest > 1 / WIDEST_ROW) return range;
  }
  return undefined;
}

function lowerQuartile(sizes: Float64Array): number {
  const median = lowerMedian(sizes);
  return lowerMedian(sizes.filter((size) => size <= median));
}
