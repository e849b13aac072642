import type { Problem } from '../../problem/problem.js';
import type { Expectation } from './expectation.js';
import { shiftBy, type FeatureTable, type RowMap } from './graph-types.js';
import { clamped, over, softsign, standardised } from './scaling.js';

/** Mean-field features: how many ones and zeros are left to fix, and each variable's expected cost. */
export const EXPECTED_FEATURES: FeatureTable<Expectation & Problem> = {
  evenChance: ({ even }) => even.chances,
  evenLogit: ({ even }) => even.logits.map((logit) => clamped(logit, MAX_LOGIT) / 4),
  expectedCost: ({ costs, scale }) => costs.map((cost) => softsign(cost / scale)),
  standardExpectedCost: ({ costs }) => standardised(costs),
  pricedCost: ({ pricedCosts, scale }) => pricedCosts.map((cost) => clamped(cost / scale, 5)),
  standardPricedCost: ({ pricedCosts }) => standardised(pricedCosts),
  costSpread: ({ spreads, scale }) => over(spreads, scale).map((spread) => clamped(spread, 5)),
  standardLinearCost: ({ box, linear, diagonal, isBinary }) =>
    standardised(linear.map((cost, k) => box.range[k] * (cost + isBinary[k] * diagonal[k]))),
  lastOnes: ({ even, isBinary }) => inverseRootOfSum(even.chances.map((chance, k) => isBinary[k] * chance)),
  lastZeros: ({ even, isBinary }) => inverseRootOfSum(even.chances.map((chance, k) => isBinary[k] * (1 - chance))),
};

export const EXPECTED_ROW_FEATURES = [
  'hasLower',
  'hasUpper',
  'roomAbove',
  'roomBelow',
  'graininess',
  'shortness',
  'evenPrice',
  'oneSidedness',
] as const;

const MAX_LOGIT = 8;
/** Short rows are numerous, so their messages are damped: by half for a row of this length. */
const HALF_WEIGHT_LENGTH = 8;

/** The maximum-entropy logits. A network that reads these features predicts a residual to them. */
export function priorOf({ even }: Expectation): RowMap {
  return shiftBy(new Float32Array(even.logits).map((logit) => clamped(logit, MAX_LOGIT)));
}

/** The same value for every variable. It nears 1 as the expected count nears 0. */
function inverseRootOfSum(chances: Float64Array): Float64Array {
  return chances.fill(1 / Math.sqrt(1 + chances.reduce((sum, chance) => sum + chance, 0)));
}

export interface RowWeights {
  readonly features: Float32Array;
  /** Each entry's weight from variable to row. The weighted sum approximates the logit shift that restores the row. */
  readonly inward: Float32Array;
  /** Each entry's weight from row to variable. */
  readonly outward: Float32Array;
}

/** A row with only a lower side is negated into a ≤ row. */
export function rowWeightsOf({ box, even }: Expectation): RowWeights {
  const { start, index, value, lower, upper } = box.rows;
  const features = new Float32Array(lower.length * EXPECTED_ROW_FEATURES.length);
  const inward = new Float32Array(value.length);
  const outward = new Float32Array(value.length);
  for (let row = 0, at = 0; row < lower.length; row++) {
    const count = start[row + 1] - start[row];
    let activity = 0;
    let sensitivity = 0;
    let sum = 0;
    let absoluteSum = 0;
    let largest = Number.MIN_VALUE;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const chance = even.chances[index[entry]];
      const size = Math.abs(value[entry]);
      activity += value[entry] * chance;
      sensitivity += size * chance * (1 - chance);
      sum += value[entry];
      absoluteSum += size;
      if (size > largest) largest = size;
    }
    const sign = upper[row] === Infinity ? -1 : 1;
    const unit = Math.max(sensitivity, largest);
    const meanSize = absoluteSum / count || 1;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      inward[entry] = (sign * value[entry]) / unit;
      outward[entry] = ((sign * value[entry]) / meanSize) * (count / (count + HALF_WEIGHT_LENGTH));
    }
    const above = sign > 0 ? upper[row] - activity : activity - lower[row];
    const below = sign > 0 ? activity - lower[row] : Infinity;
    // In the order of EXPECTED_ROW_FEATURES. Allocating an object for each row would take longer than the network does.
    features[at++] = Number(below < Infinity);
    features[at++] = Number(above < Infinity);
    features[at++] = above < Infinity ? clamped(above / unit, 2) : 0;
    features[at++] = below < Infinity ? clamped(below / unit, 2) : 0;
    features[at++] = largest / unit;
    features[at++] = HALF_WEIGHT_LENGTH / (count + HALF_WEIGHT_LENGTH);
    features[at++] = softsign(sign * even.prices[row] * meanSize);
    features[at++] = (sign * sum) / (absoluteSum || 1);
  }
  return { features, inward, outward };
}
