import { activityAt, productSlopesAt } from '../../problem/evaluate.js';
import type { Problem } from '../../problem/problem.js';
import { mixBits } from './hashes.js';
import { UNMATCHED } from './matching.js';
import { placeCount, type FeatureSelection, type Memory, type Structure } from './memory.js';
import { matchRows, rowHashesOf } from './row-matching.js';

/** The raw features: these for each variable in turn, and then those for each row. Each is named by its kind. */
export const VARIABLE_FEATURES = ['cost', 'square', 'bound', 'bound', 'products'] as const;
export const ROW_FEATURES = ['side', 'side', 'coefficients', 'presence'] as const;

/**
 * A problem's raw features, in an order that does not depend on its file. Only the known rows are read. A variable's
 * products and a row's coefficients each become one number by a random projection, which roughly preserves distances.
 */
export function rawFeaturesOf(
  problem: Problem,
  places: Int32Array,
  known: Structure & Pick<Memory, 'rows'> & Partial<Pick<Memory, 'otherRows'>>,
): Float64Array {
  const rows = matchRows(known.rows, rowHashesOf(problem, places), known.otherRows);
  const firstOfRows = VARIABLE_FEATURES.length * placeCount(known);
  const { linear, diagonal, lower, upper } = problem;
  const raw = new Float64Array(firstOfRows + ROW_FEATURES.length * rows.length).fill(NaN);
  const weights = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) weights[k] = mixBits(places[k] + 1) / 2 ** 31;
  const products = productSlopesAt(problem.terms, weights);
  for (let k = 0; k < places.length; k++) {
    if (places[k] === UNMATCHED) continue;
    let at = VARIABLE_FEATURES.length * places[k];
    raw[at++] = linear[k];
    raw[at++] = diagonal[k];
    raw[at++] = lower[k];
    raw[at++] = upper[k];
    raw[at] = products[k];
  }
  rows.forEach((row, k) => {
    const at = firstOfRows + ROW_FEATURES.length * k;
    if (row === UNMATCHED) return void raw.set([NaN, NaN, NaN, 0], at);
    raw.set([problem.rows.lower[row], problem.rows.upper[row], activityAt(problem, row, weights), 1], at);
  });
  return raw;
}

/** Selects and scales the raw features. A missing or infinite value is imputed by the mean. */
export function featureVectorOf(raw: Float64Array, { places, centres, factors }: FeatureSelection): Float32Array {
  return Float32Array.from(places, (place, k) =>
    Number.isFinite(raw[place]) ? (raw[place] - centres[k]) * factors[k] : 0,
  );
}
