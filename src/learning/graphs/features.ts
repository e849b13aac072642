import { gradientAt } from '../../problem/evaluate.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';
import type { Architecture } from '../architecture.js';
import { expectationOf } from './expectation.js';
import { EXPECTED_FEATURES, EXPECTED_ROW_FEATURES, expectedColumns } from './expected-features.js';
import { clamped, deviationOf, largestSize, over, softsign, standardised, VariableStatistics } from './scaling.js';
import { VOTE_FEATURES, voteColumns } from './vote-features.js';

// Every feature is scaled within its instance and keeps its sign, so a model carries over to other sizes and units.

const VARIABLE_FEATURES = [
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
  // In a large instance the sums are nearly equal, so only standardised values tell the variables apart.
  'standardDegree',
  'standardTermCount',
] as const;
const NEIGHBOUR_FEATURES = ['standardNeighbourDegree'] as const;
const RELAXATION_FEATURES = ['relaxedValue', 'relaxedGradient', 'standardGradient', 'standardReducedCost'] as const;
const ROW_FEATURES = ['meanCoefficient', 'count', 'side', 'hasLower', 'hasUpper', 'sideOverSum'] as const;
export const TERM_FEATURES = ['coefficient', 'sign', 'smallerShare', 'largerShare'] as const;

export type Features = Record<'variables' | 'rows' | 'terms' | 'entries', Float32Array>;

/** The columns of each kind of node's table. */
export function featureNamesOf({
  graph,
  relaxationFeatures,
  neighbourFeatures,
  expectedFeatures,
  voteFeatures,
}: Architecture): Record<string, readonly string[]> {
  const votes = voteFeatures ? VOTE_FEATURES : [];
  if (graph === 'mean-field')
    return { variables: ['isBinary', ...EXPECTED_FEATURES, ...votes], rows: EXPECTED_ROW_FEATURES };
  return {
    variables: [
      ...VARIABLE_FEATURES,
      ...(neighbourFeatures ? NEIGHBOUR_FEATURES : []),
      ...(relaxationFeatures ? RELAXATION_FEATURES : []),
      ...(expectedFeatures ? EXPECTED_FEATURES : []),
      ...votes,
    ],
    rows: ROW_FEATURES,
    ...(graph === 'tripartite' && { terms: TERM_FEATURES }),
  };
}

/** Row-major tables. The one feature of an entry, and of a term of the direct graph, is its scaled coefficient. */
export function featuresOf(
  problem: Problem,
  architecture: Architecture,
  relaxed?: RelaxedPoint,
  votes?: Float64Array,
): Features {
  const { first, second, coefficient } = problem.terms;
  const inTerms = new VariableStatistics(variableCount(problem));
  for (let term = 0; term < first.length; term++) {
    inTerms.add(first[term], coefficient[term]);
    inTerms.add(second[term], coefficient[term]);
  }
  const { rows, entries } = rowFeatures(problem);
  const inRows = new VariableStatistics(variableCount(problem));
  entries.forEach((value, entry) => inRows.add(problem.rows.index[entry], value));
  const { linear, diagonal } = problem;
  const largestChange = largestSize(
    linear.map((cost, k) => Math.abs(cost) + Math.abs(diagonal[k]) + inTerms.absoluteSum[k]),
  );
  const columns = [
    ...variableColumns(problem, largestChange, inTerms, inRows),
    ...(architecture.neighbourFeatures ? [neighbourDegrees(problem, inTerms)] : []),
    ...(architecture.relaxationFeatures ? relaxationColumns(problem, largestChange, relaxed) : []),
    ...(architecture.expectedFeatures ? expectedColumns(problem, expectationOf(problem)) : []),
    ...(architecture.voteFeatures ? voteColumns(problem, votes) : []),
  ];
  const terms =
    architecture.graph === 'direct'
      ? new Float32Array(over(coefficient, largestChange))
      : termFeatures(problem, inTerms);
  return { variables: tableOf(columns, linear.length), rows, terms, entries };
}

export function tableOf(columns: readonly ArrayLike<number>[], lines: number): Float32Array {
  const table = new Float32Array(lines * columns.length);
  columns.forEach((values, column) => {
    for (let k = 0; k < values.length; k++) table[k * columns.length + column] = values[k];
  });
  return table;
}

/** `largestChange` is the most that one variable can change the objective by. */
function variableColumns(
  problem: Problem,
  largestChange: number,
  inTerms: VariableStatistics,
  inRows: VariableStatistics,
): ArrayLike<number>[] {
  const { linear, diagonal, isBinary, terms } = problem;
  const largestTerm = largestSize(terms.coefficient);
  const columns: Record<(typeof VARIABLE_FEATURES)[number], ArrayLike<number>> = {
    cost: over(linear, largestChange),
    diagonal: over(diagonal, largestChange),
    isBinary,
    rowCount: over(inRows.count, largestSize(inRows.count)),
    meanCoefficient: inRows.sum.map((sum, k) => sum / (inRows.count[k] || 1)),
    largestCoefficient: inRows.largest,
    smallestCoefficient: inRows.smallest,
    termCount: over(inTerms.count, largestSize(inTerms.count)),
    termSum: over(inTerms.sum, largestChange),
    termAbsoluteSum: over(inTerms.absoluteSum, largestChange),
    largestTerm: over(inTerms.largest, largestTerm),
    smallestTerm: over(inTerms.smallest, largestTerm),
    standardDegree: standardDegrees(problem, inTerms),
    standardTermCount: standardised(inTerms.count),
  };
  return VARIABLE_FEATURES.map((name) => columns[name]);
}

function standardDegrees({ linear, diagonal }: Problem, inTerms: VariableStatistics): Float64Array {
  return standardised(linear.map((cost, k) => cost + diagonal[k] + inTerms.sum[k] / 2));
}

/** The neighbours' degrees, weighted by the products' coefficients. Message passing can learn this too, but slowly. */
function neighbourDegrees(problem: Problem, inTerms: VariableStatistics): Float64Array {
  const { first, second, coefficient } = problem.terms;
  const degrees = standardDegrees(problem, inTerms);
  const sums = new Float64Array(degrees.length);
  for (let term = 0; term < first.length; term++) {
    sums[first[term]] += coefficient[term] * degrees[second[term]];
    sums[second[term]] += coefficient[term] * degrees[first[term]];
  }
  return standardised(sums);
}

function relaxationColumns(problem: Problem, largestChange: number, relaxed?: RelaxedPoint): ArrayLike<number>[] {
  if (!relaxed) return RELAXATION_FEATURES.map(() => []);
  const gradient = gradientAt(problem, relaxed.x);
  const columns: Record<(typeof RELAXATION_FEATURES)[number], Float64Array> = {
    relaxedValue: relaxed.x.map((value, k) => (problem.isBinary[k] ? 2 * value - 1 : 0)),
    relaxedGradient: over(gradient, largestChange).map((slope) => clamped(slope, 5)),
    standardGradient: standardised(gradient),
    // Not centred, as its sign says which way the variable is pushed.
    standardReducedCost: over(relaxed.reducedCosts, deviationOf(relaxed.reducedCosts) || largestChange).map((cost) =>
      clamped(cost, 5),
    ),
  };
  return RELAXATION_FEATURES.map((name) => columns[name]);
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
    let sum = 0;
    let absoluteSum = 0;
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
      side: softsign(side),
      hasLower: Number(!isNegated && lower[row] > -Infinity),
      hasUpper: Number(Number.isFinite(ownSide)),
      sideOverSum: clamped(side / (absoluteSum || 1), 2),
    };
    ROW_FEATURES.forEach((name, column) => {
      rows[row * ROW_FEATURES.length + column] = features[name];
    });
  }
  return { rows, entries };
}

/** A share is the term's size against the mean of a variable's terms. Sorting the two makes their order irrelevant. */
function termFeatures({ terms }: Problem, inTerms: VariableStatistics): Float32Array {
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
