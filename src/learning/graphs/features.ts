import { gradientAt, productSlopesAt } from '../../problem/evaluate.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';
import type { Architecture } from '../architecture.js';
import { BIPARTITE_FEATURES } from './bipartite-graph.js';
import { expectationOf } from './expectation.js';
import { EXPECTED_FEATURES, EXPECTED_ROW_FEATURES } from './expected-features.js';
import type { FeatureTable } from './graph-types.js';
import { clamped, deviationOf, largestSize, over, softsign, standardised, VariableStatistics } from './scaling.js';
import { VOTE_FEATURES, voteColumns } from './vote-features.js';

// Every feature is scaled within its instance and keeps its sign, so a model carries over to other sizes and units.

interface WithStatistics extends Problem {
  readonly inTerms: VariableStatistics;
  readonly inRows: VariableStatistics;
  /** The most that one variable can change the objective by. */
  readonly largestChange: number;
  readonly largestTerm: number;
}

const VARIABLE_FEATURES: FeatureTable<WithStatistics> = {
  cost: ({ linear, largestChange }) => over(linear, largestChange),
  diagonal: ({ diagonal, largestChange }) => over(diagonal, largestChange),
  isBinary: ({ isBinary }) => isBinary,
  rowCount: ({ inRows }) => over(inRows.count, largestSize(inRows.count)),
  meanCoefficient: ({ inRows }) => inRows.sum.map((sum, k) => sum / (inRows.count[k] || 1)),
  largestCoefficient: ({ inRows }) => inRows.largest,
  smallestCoefficient: ({ inRows }) => inRows.smallest,
  termCount: ({ inTerms }) => over(inTerms.count, largestSize(inTerms.count)),
  termSum: ({ inTerms, largestChange }) => over(inTerms.sum, largestChange),
  termAbsoluteSum: ({ inTerms, largestChange }) => over(inTerms.absoluteSum, largestChange),
  largestTerm: ({ inTerms, largestTerm }) => over(inTerms.largest, largestTerm),
  smallestTerm: ({ inTerms, largestTerm }) => over(inTerms.smallest, largestTerm),
  // In a large instance the sums are nearly equal, so only standardised values tell the variables apart.
  standardDegree: standardDegrees,
  standardTermCount: ({ inTerms }) => standardised(inTerms.count),
};
const NEIGHBOUR_FEATURES: FeatureTable<WithStatistics> = {
  // The neighbours' degrees, weighted by the products' coefficients. Message passing can learn this too, but slowly.
  standardNeighbourDegree: (problem) => standardised(productSlopesAt(problem.terms, standardDegrees(problem))),
};
const RELAXATION_FEATURES: FeatureTable<WithStatistics & RelaxedPoint & { readonly gradient: Float64Array }> = {
  relaxedValue: ({ x, isBinary }) => x.map((value, k) => (isBinary[k] ? 2 * value - 1 : 0)),
  relaxedGradient: ({ gradient, largestChange }) => over(gradient, largestChange).map((slope) => clamped(slope, 5)),
  standardGradient: ({ gradient }) => standardised(gradient),
  // Not centred, as its sign says which way the variable is pushed.
  standardReducedCost: ({ reducedCosts, largestChange }) =>
    over(reducedCosts, deviationOf(reducedCosts) || largestChange).map((cost) => clamped(cost, 5)),
};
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
  if (graph === 'bipartite') return BIPARTITE_FEATURES;
  const votes = voteFeatures ? VOTE_FEATURES : [];
  if (graph === 'mean-field')
    return { variables: ['isBinary', ...Object.keys(EXPECTED_FEATURES), ...votes], rows: EXPECTED_ROW_FEATURES };
  return {
    variables: [
      ...Object.keys(VARIABLE_FEATURES),
      ...(neighbourFeatures ? Object.keys(NEIGHBOUR_FEATURES) : []),
      ...(relaxationFeatures ? Object.keys(RELAXATION_FEATURES) : []),
      ...(expectedFeatures ? Object.keys(EXPECTED_FEATURES) : []),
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
  const source = { ...problem, inTerms, inRows, largestChange, largestTerm: largestSize(coefficient) };
  const columns = [
    ...featureColumns(VARIABLE_FEATURES, source),
    ...(architecture.neighbourFeatures ? featureColumns(NEIGHBOUR_FEATURES, source) : []),
    ...(architecture.relaxationFeatures ? relaxationColumns(source, relaxed) : []),
    ...sharedColumns(problem, architecture, votes),
  ];
  const terms =
    architecture.graph === 'direct'
      ? new Float32Array(over(coefficient, largestChange))
      : termFeatures(problem, inTerms);
  return { variables: tableOf(columns, linear.length), rows, terms, entries };
}

/** The last columns of the variables' table, which every kind of graph can have. */
export function sharedColumns(problem: Problem, architecture: Architecture, votes?: Float64Array): ArrayLike<number>[] {
  const hasExpected = architecture.expectedFeatures || architecture.graph === 'mean-field';
  return [
    ...(hasExpected ? featureColumns(EXPECTED_FEATURES, { ...problem, ...expectationOf(problem) }) : []),
    ...(architecture.voteFeatures ? voteColumns(problem, votes) : []),
  ];
}

export function tableOf(columns: readonly ArrayLike<number>[], lines: number): Float32Array {
  const table = new Float32Array(lines * columns.length);
  columns.forEach((values, column) => {
    for (let k = 0; k < values.length; k++) table[k * columns.length + column] = values[k];
  });
  return table;
}

function featureColumns<Source>(features: FeatureTable<Source>, source: Source): ArrayLike<number>[] {
  return Object.values(features).map((columnOf) => columnOf(source));
}

function standardDegrees({ linear, diagonal, inTerms }: WithStatistics): Float64Array {
  return standardised(linear.map((cost, k) => cost + diagonal[k] + inTerms.sum[k] / 2));
}

function relaxationColumns(problem: WithStatistics, relaxed?: RelaxedPoint): ArrayLike<number>[] {
  if (!relaxed) return Object.keys(RELAXATION_FEATURES).map(() => []);
  return featureColumns(RELAXATION_FEATURES, { ...problem, ...relaxed, gradient: gradientAt(problem, relaxed.x) });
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
