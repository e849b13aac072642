import { remembered } from '../../base/remembered.js';
import type { IntegerEncoding, Problem } from '../problem.js';

/** Variable k of the source is offset[k] + Σ weight[j] · x[j], over j from start[k] to start[k + 1] − 1. */
export interface Expansion {
  readonly offset: Float64Array;
  readonly start: Int32Array;
  readonly weight: Float64Array;
}

/** Whether this variable of an encoding's source is an integer that is no binary. */
export function isGeneralInteger({ isBinary, lower, upper }: Problem, variable: number): boolean {
  return isBinary[variable] === 1 && (lower[variable] < 0 || upper[variable] > 1);
}

/** Each general integer becomes its bits, and every other variable stays one variable. */
export const expansionOf = /* @__PURE__ */ remembered(({ source, lower, upper }: IntegerEncoding): Expansion => {
  const weights = Array.from(lower, (low, k) => (isGeneralInteger(source, k) ? bitWeights(upper[k] - low) : [1]));
  const start = new Int32Array(weights.length + 1);
  weights.forEach(({ length }, k) => {
    start[k + 1] = start[k] + length;
  });
  const offset = lower.map((low, k) => (isGeneralInteger(source, k) ? low : 0));
  return { offset, start, weight: Float64Array.from(weights.flat()) };
});

/**
 * The bits that add up to `amount`. What they cannot hold goes to the first, whose weight is 1. So a value that is not
 * whole or is out of range keeps its objective, and is still infeasible.
 */
export function bitsOf(amount: number, weights: Float64Array): Float64Array {
  const bits = new Float64Array(weights.length);
  let left = Math.round(amount);
  for (let bit = bits.length - 1; bit > 0; bit--) {
    bits[bit] = Number(left >= 2 ** bit);
    left -= bits[bit] * weights[bit];
  }
  bits[0] = left + (amount - Math.round(amount));
  return bits;
}

/** 1, 2, 4 and so on. The last is cut so that all add up to the range, and no row has to bound them. */
function bitWeights(range: number): number[] {
  const weights = [1];
  for (let sum = 1; sum < range; sum = 2 * sum + 1) weights.push(Math.min(sum + 1, range - sum));
  return weights;
}
