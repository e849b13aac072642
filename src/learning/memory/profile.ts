import type { Problem } from '../../problem/problem.js';
import { marksOf, matchRows, scrambled, UNMATCHED } from './matching.js';
import type { RowMarks, VaryingData } from './memory.js';

/** A profile has these numbers for each variable in turn, and then those for each row. */
export const OF_A_VARIABLE = ['cost', 'square', 'bound', 'bound', 'products'] as const;
export const OF_A_ROW = ['side', 'side', 'coefficients', 'presence'] as const;

/**
 * A problem's data, in an order that does not depend on its file's. Only the `known` rows are read. Products and
 * coefficients are summed under weights that look random, which keeps distances and takes far less room.
 */
export function profileOf(problem: Problem, places: Int32Array, known: RowMarks, otherRows?: Int32Array): Float64Array {
  const rows = matchRows(known, marksOf(problem, places), otherRows);
  const { linear, diagonal, lower, upper } = problem;
  const profile = new Float64Array(OF_A_VARIABLE.length * places.length + OF_A_ROW.length * rows.length);
  const weights = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) weights[k] = scrambled(places[k] + 1) / 2 ** 31;
  const products = productSums(problem, weights);
  for (let k = 0; k < places.length; k++) {
    let at = OF_A_VARIABLE.length * places[k];
    profile[at++] = linear[k];
    profile[at++] = diagonal[k];
    profile[at++] = lower[k];
    profile[at++] = upper[k];
    profile[at] = products[k];
  }
  const { start, index, value } = problem.rows;
  rows.forEach((row, k) => {
    const at = OF_A_VARIABLE.length * places.length + OF_A_ROW.length * k;
    if (row === UNMATCHED) return void profile.set([NaN, NaN, NaN, 0], at);
    let sum = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) sum += weights[index[entry]] * value[entry];
    profile.set([problem.rows.lower[row], problem.rows.upper[row], sum, 1], at);
  });
  return profile;
}

/** A number that the instance lacks counts as an average one. */
export function pointOf(profile: Float64Array, { places, centres, factors }: VaryingData): Float32Array {
  return Float32Array.from(places, (place, k) =>
    Number.isFinite(profile[place]) ? (profile[place] - centres[k]) * factors[k] : 0,
  );
}

function productSums({ terms: { first, second, coefficient } }: Problem, weights: Float64Array): Float64Array {
  const sums = new Float64Array(weights.length);
  for (let term = 0; term < first.length; term++) {
    sums[first[term]] += weights[second[term]] * coefficient[term];
    sums[second[term]] += weights[first[term]] * coefficient[term];
  }
  return sums;
}
