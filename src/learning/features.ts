import { rowCount, variableCount, type Problem } from '../problem/problem.js';

// Every feature is scaled within its instance and keeps its sign, so a model carries over to other sizes and units.

export const VARIABLE_FEATURES = [
  'cost',
  'diagonal',
  'isBinary',
  'rowCount',
  'meanCoefficient',
  'largestCoefficient',
  'smallestCoefficient',
  'termCount',
  'termSum',
  'termAbsoluteSum',
  'largestTerm',
  'smallestTerm',
  // In a large instance the sums all lie close together, and it is their spread that decides.
  'standardDegree',
  'standardTermCount',
] as const;
export const ROW_FEATURES = ['meanCoefficient', 'count', 'side', 'hasLower', 'hasUpper', 'sideOverSum'] as const;
export const TERM_FEATURES = ['coefficient', 'sign', 'smallerShare', 'largerShare'] as const;

export type Features = Record<'variables' | 'rows' | 'terms' | 'entries', Float32Array>;

/** Row-major tables, with the columns named above. An entry's one feature is its scaled coefficient. */
export function featuresOf(problem: Problem): Features {
  const { first, second, coefficient } = problem.terms;
  const inTerms = new Tally(variableCount(problem));
  for (let term = 0; term < first.length; term++) {
    inTerms.add(first[term], coefficient[term]);
    inTerms.add(second[term], coefficient[term]);
  }
  const { rows, entries } = rowFeatures(problem);
  const inRows = new Tally(variableCount(problem));
  entries.forEach((value, entry) => inRows.add(problem.rows.index[entry], value));
  return {
    variables: variableFeatures(problem, inTerms, inRows),
    rows,
    terms: termFeatures(problem, inTerms),
    entries,
  };
}

function variableFeatures({ linear, diagonal, isBinary, terms }: Problem, inTerms: Tally, inRows: Tally): Float32Array {
  const stake = largestSize(linear.map((cost, k) => Math.abs(cost) + Math.abs(diagonal[k]) + inTerms.absoluteSum[k]));
  const over = (values: Float64Array, scale: number): Float64Array => values.map((value) => value / scale);
  const largestTerm = largestSize(terms.coefficient);
  const columns: Record<(typeof VARIABLE_FEATURES)[number], ArrayLike<number>> = {
    cost: over(linear, stake),
    diagonal: over(diagonal, stake),
    isBinary,
    rowCount: over(inRows.count, largestSize(inRows.count)),
    meanCoefficient: inRows.sum.map((sum, k) => sum / (inRows.count[k] || 1)),
    largestCoefficient: inRows.largest,
    smallestCoefficient: inRows.smallest,
    termCount: over(inTerms.count, largestSize(inTerms.count)),
    termSum: over(inTerms.sum, stake),
    termAbsoluteSum: over(inTerms.absoluteSum, stake),
    largestTerm: over(inTerms.largest, largestTerm),
    smallestTerm: over(inTerms.smallest, largestTerm),
    standardDegree: standardised(linear.map((cost, k) => cost + diagonal[k] + inTerms.sum[k] / 2)),
    standardTermCount: standardised(inTerms.count),
  };
  const table = new Float32Array(linear.length * VARIABLE_FEATURES.length);
  VARIABLE_FEATURES.forEach((name, column) => {
    for (let k = 0; k < linear.length; k++) table[k * VARIABLE_FEATURES.length + column] = columns[name][k];
  });
  return table;
}

/** Each row is scaled by its largest coefficient, and one with only a lower side is negated into a ≤ row. */
function rowFeatures(problem: Problem): Pick<Features, 'rows' | 'entries'> {
  const { start, value, lower, upper } = problem.rows;
  const rows = new Float32Array(rowCount(problem) * ROW_FEATURES.length);
  const entries = new Float32Array(value.length);
  for (let row = 0; row < rowCount(problem); row++) {
    const coefficients = value.subarray(start[row], start[row + 1]);
    const isNegated = upper[row] === Infinity;
    const scale = (isNegated ? -1 : 1) * largestSize(coefficients);
    let [sum, absoluteSum] = [0, 0];
    coefficients.forEach((coefficient, k) => {
      entries[start[row] + k] = coefficient / scale;
      sum += coefficient / scale;
      absoluteSum += Math.abs(coefficient / scale);
    });
    const ownSide = isNegated ? lower[row] : upper[row];
    const side = Number.isFinite(ownSide) ? ownSide / scale : 0;
    const features: Record<(typeof ROW_FEATURES)[number], number> = {
      meanCoefficient: sum / (coefficients.length || 1),
      count: coefficients.length / (variableCount(problem) || 1),
      side: side / (1 + Math.abs(side)),
      hasLower: Number(!isNegated && lower[row] > -Infinity),
      hasUpper: Number(Number.isFinite(ownSide)),
      sideOverSum: Math.max(-2, Math.min(2, side / (absoluteSum || 1))),
    };
    ROW_FEATURES.forEach((name, column) => (rows[row * ROW_FEATURES.length + column] = features[name]));
  }
  return { rows, entries };
}

/** A share is the term's size against the mean of a variable's terms. Sorting the two makes their order irrelevant. */
function termFeatures({ terms }: Problem, inTerms: Tally): Float32Array {
  const { first, second, coefficient } = terms;
  const largest = largestSize(coefficient);
  const meanSize = inTerms.absoluteSum.map((sum, variable) => sum / inTerms.count[variable]);
  const table = new Float32Array(first.length * TERM_FEATURES.length);
  for (let term = 0, at = 0; term < first.length; term++) {
    const size = Math.abs(coefficient[term]);
    table[at++] = coefficient[term] / largest;
    table[at++] = Math.sign(coefficient[term]);
    table[at++] = size / (size + Math.max(meanSize[first[term]], meanSize[second[term]]));
    table[at++] = size / (size + Math.min(meanSize[first[term]], meanSize[second[term]]));
  }
  return table;
}

/** Statistics of the values met by each variable; all 0 for one that meets none. */
class Tally {
  readonly count: Float64Array;
  readonly sum: Float64Array;
  readonly absoluteSum: Float64Array;
  readonly largest: Float64Array;
  readonly smallest: Float64Array;

  constructor(size: number) {
    [this.count, this.sum, this.absoluteSum, this.largest, this.smallest] = Array.from(
      { length: 5 },
      () => new Float64Array(size),
    );
  }

  add(variable: number, value: number): void {
    const isFirst = this.count[variable]++ === 0;
    this.sum[variable] += value;
    this.absoluteSum[variable] += Math.abs(value);
    if (isFirst || value > this.largest[variable]) this.largest[variable] = value;
    if (isFirst || value < this.smallest[variable]) this.smallest[variable] = value;
  }
}

function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest || 1;
}

function standardised(values: Float64Array): Float64Array {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const deviation = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
  // A spread that is only rounding error must not be blown up.
  const isSpread = deviation > 1e-9 * Math.abs(mean);
  return values.map((value) => (isSpread ? Math.max(-5, Math.min(5, (value - mean) / deviation)) : 0));
}
