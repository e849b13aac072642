import jStat from 'jstat';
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
  const margin = (jStat.studentt.inv(0.975, values.length - 1) * deviation) / Math.sqrt(values.length);
  return { mean, low: Math.max(least, mean - margin), high: Math.min(most, mean + margin) };
}

/** The two-sided p-value of the t test that the differences have a mean of zero. */
export function pValueOf(differences: readonly number[]): number | null {
  const mean = meanOf(differences);
  const deviation = sampleDeviationOf(differences);
  if (deviation === null) return null;
  if (mean === 0) return 1;
  const freedom = differences.length - 1;
  const t = (mean * Math.sqrt(differences.length)) / deviation;
  // Both tails at once (Abramowitz and Stegun, 26.7.1). jStat's own cdf has no value for the infinite t of equal differences.
  return jStat.ibeta(freedom / (freedom + t ** 2), freedom / 2, 0.5);
}
