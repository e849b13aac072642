import { meanOf } from '../../base/mean.js';

/** Statistics of the values met by each variable; all 0 for one that meets none. */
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

/** 0 for a spread that is only rounding error, which must not be blown up. */
export function deviationOf(values: Float64Array): number {
  const mean = meanOf(values);
  let squares = 0;
  for (let k = 0; k < values.length; k++) squares += (values[k] - mean) ** 2;
  const deviation = Math.sqrt(squares / values.length);
  return deviation > 1e-9 * Math.abs(mean) ? deviation : 0;
}

/** Between −1 and 1, even for a quotient that has overflowed. */
export function squashed(value: number): number {
  return Number.isFinite(value) ? value / (1 + Math.abs(value)) : Math.sign(value);
}

export function clamped(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}
