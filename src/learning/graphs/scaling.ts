import { meanOf } from '../../base/mean.js';

/** Running statistics of each variable's coefficients. All are 0 for a variable without any. */
export class VariableStatistics {
  readonly count: Float64Array;
  readonly sum: Float64Array;
  readonly absoluteSum: Float64Array;
  readonly largest: Float64Array;
  readonly smallest: Float64Array;

  constructor(size: number) {
    this.count = new Float64Array(size);
    this.sum = new Float64Array(size);
    this.absoluteSum = new Float64Array(size);
    this.largest = new Float64Array(size);
    this.smallest = new Float64Array(size);
  }

  add(variable: number, value: number): void {
    const isFirst = this.count[variable]++ === 0;
    this.sum[variable] += value;
    this.absoluteSum[variable] += Math.abs(value);
    if (isFirst || value > this.largest[variable]) this.largest[variable] = value;
    if (isFirst || value < this.smallest[variable]) this.smallest[variable] = value;
  }
}

/** The largest absolute value, or 1 if all are 0, so that it can be divided by. */
export function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest || 1;
}

export function over(values: Float64Array, scale: number): Float64Array {
  const scaled = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) scaled[k] = values[k] / scale;
  return scaled;
}

export function standardised(values: Float64Array): Float64Array {
  const mean = meanOf(values);
  const deviation = deviationOf(values);
  const scaled = new Float64Array(values.length);
  if (deviation > 0) for (let k = 0; k < values.length; k++) scaled[k] = clamped((values[k] - mean) / deviation, 5);
  return scaled;
}

/** The standard deviation, or 0 if it is only rounding error, which standardising would amplify. */
export function deviationOf(values: Float64Array): number {
  const mean = meanOf(values);
  let squares = 0;
  for (let k = 0; k < values.length; k++) squares += (values[k] - mean) ** 2;
  const deviation = Math.sqrt(squares / values.length);
  return deviation > 1e-9 * Math.abs(mean) ? deviation : 0;
}

/** The softsign function, which maps to [−1, 1]. It also takes infinite values. */
export function softsign(value: number): number {
  return Number.isFinite(value) ? value / (1 + Math.abs(value)) : Math.sign(value);
}

export function clamped(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}
