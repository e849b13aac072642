import { meanOf, sampleDeviationOf } from '../../base/mean.js';

/** A mean with its 95% confidence interval, which one value does not have. */
export interface Estimate {
  readonly mean: number;
  readonly low: number | null;
  readonly high: number | null;
}

/** Student's interval, cut to the range that the values can take. */
export function estimateOf(values: readonly number[], [least, most] = [-Infinity, Infinity]): Estimate {
  const mean = meanOf(values);
  const deviation = sampleDeviationOf(values);
  if (deviation === null) return { mean, low: null, high: null };
  const margin = (criticalValue(values.length - 1) * deviation) / Math.sqrt(values.length);
  return { mean, low: Math.max(least, mean - margin), high: Math.min(most, mean + margin) };
}

/** The two-sided p-value of the t test that the differences have a mean of zero. */
export function pValueOf(differences: readonly number[]): number | null {
  const mean = meanOf(differences);
  const deviation = sampleDeviationOf(differences);
  if (deviation === null) return null;
  if (mean === 0) return 1;
  return Math.max(
    0,
    1 - shareWithin((Math.abs(mean) * Math.sqrt(differences.length)) / deviation, differences.length - 1),
  );
}

function criticalValue(freedom: number): number {
  let low = 1;
  let high = 13;
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (shareWithin(middle, freedom) < 0.95) low = middle;
    else high = middle;
  }
  return high;
}

/** P(|T| < t), which is a finite sum for whole degrees of freedom (Abramowitz and Stegun, 26.7.3 and 26.7.4). */
function shareWithin(t: number, freedom: number): number {
  const angle = Math.atan(t / Math.sqrt(freedom));
  const sine = Math.sin(angle);
  const cosine = Math.cos(angle);
  const isOdd = freedom % 2 === 1;
  let sum = 0;
  for (let power = Number(isOdd), term = isOdd ? cosine : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine ** 2 * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + sine * sum) : sine * sum;
}
