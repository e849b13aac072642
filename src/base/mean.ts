export function sumOf(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

export function meanOf(values: readonly number[] | Float64Array): number {
  return sumOf(values) / values.length;
}

/** The sample's standard deviation, which one value does not have. */
export function sampleDeviationOf(values: readonly number[]): number | null {
  const mean = meanOf(values);
  return values.length < 2 ? null : Math.sqrt(sumOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
}
