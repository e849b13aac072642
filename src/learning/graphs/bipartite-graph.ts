import { remembered } from '../../base/remembered.js';
import type { TypedRows } from '../../kernels/tape.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { bipartiteUnitsOf, type BipartiteUnits } from './bipartite-units.js';
import type { Links } from './graph-types.js';
import { clamped, standardised } from './scaling.js';

// No feature or weight grows with the problem: sums are means, and what a big M or a long row could inflate is capped.

/** Variables and rows, with the products as links between variables. */
export interface BipartiteGraph {
  readonly variableCount: number;
  /** With no binary marked as fixed. */
  readonly variableFeatures: Float32Array;
  readonly rowFeatures: Float32Array;
  readonly rows: TypedRows;
  readonly terms: Links;
}

/** The first two mark a binary that a dive has fixed. */
export const BIPARTITE_FEATURES = {
  variables: [
    'isZero',
    'isOne',
    'isBinary',
    'binaryCost',
    'cost',
    'square',
    'lower',
    'upper',
    'positiveWeight',
    'negativeWeight',
    'termSum',
    'standardCost',
  ],
  rows: ['isEquation', 'isRange', 'hasZeroSide', 'side', 'shortness', 'continuousShare', 'meanCoefficient', 'hasSide'],
} as const;

const COLUMNS = BIPARTITE_FEATURES.variables.length;
const AT = Object.fromEntries(BIPARTITE_FEATURES.variables.map((name, column) => [name, column])) as Record<
  (typeof BIPARTITE_FEATURES.variables)[number],
  number
>;

/** An entry's type has a bit for each of: a positive coefficient, a binary, an equation, and more than two entries. */
export const ENTRY_TYPES = 16;
/** A variable takes the mean over each kind of row, so that its many short rows do not drown its one long row. */
const ROW_KINDS = 4;
/** A coefficient of so many typical ones, or more, has the largest weight. */
const LARGEST_RATIO = 7;
/** On weights and on the main features. The learned factors can then start as small as other weights do, and learn as fast. */
const GAIN = { weights: 4, features: 2 };

export const bipartiteGraphOf = /* @__PURE__ */ remembered((problem: Problem): BipartiteGraph => {
  const units = bipartiteUnitsOf(problem);
  const variableFeatures = ownFeaturesOf(problem, units);
  const terms = termsOf(problem, units, variableFeatures);
  const rows = rowsOf(problem, units.variables, variableFeatures);
  return { variableCount: variableCount(problem), variableFeatures, terms, ...rows };
});

/** Linear near zero and logarithmic beyond, with the sign kept. */
function squashed(value: number): number {
  return value === 0 ? 0 : Math.sign(value) * Math.log(1 + Math.min(Math.abs(value), 1e12));
}

function ownFeaturesOf({ isBinary, linear, diagonal, lower, upper }: Problem, units: BipartiteUnits): Float32Array {
  const features = new Float32Array(isBinary.length * COLUMNS);
  for (let k = 0; k < isBinary.length; k++) {
    const at = k * COLUMNS;
    const unit = units.variables[k];
    if (isBinary[k]) {
      features[at + AT.isBinary] = 1;
      features[at + AT.binaryCost] = GAIN.features * squashed((linear[k] + diagonal[k]) / units.binaryCost);
      continue;
    }
    features[at + AT.cost] = GAIN.features * squashed((linear[k] * unit) / units.continuousCost);
    features[at + AT.square] = GAIN.features * squashed((diagonal[k] * unit * unit) / units.continuousCost);
    features[at + AT.lower] = lower[k] > -Infinity ? squashed(lower[k] / unit) : -1;
    features[at + AT.upper] = 1 / (1 + Math.abs(upper[k]) / units.continuous);
  }
  return features;
}

/** Also fills in what the products say of each variable. */
function termsOf({ terms, linear }: Problem, { variables }: BipartiteUnits, features: Float32Array): Links {
  const { first, second, coefficient } = terms;
  const weights = new Float32Array(first.length);
  if (first.length === 0) return { features: weights, from: first, to: second };
  const sums = new Float64Array(linear.length);
  const sizeOf = (term: number): number => coefficient[term] * variables[first[term]] * variables[second[term]];
  let typicalSum = 0;
  for (let term = 0; term < first.length; term++) {
    const size = sizeOf(term);
    sums[first[term]] += size;
    sums[second[term]] += size;
    typicalSum += (2 * Math.abs(size)) / linear.length;
  }
  for (let term = 0; term < first.length; term++) weights[term] = sizeOf(term) / typicalSum;
  // In a large instance the sums are nearly equal, so only standardised values tell the variables apart.
  standardised(sums.map((sum, k) => sum / 2 + linear[k] * variables[k])).forEach((cost, k) => {
    features[k * COLUMNS + AT.standardCost] = cost;
    features[k * COLUMNS + AT.termSum] = squashed(sums[k] / typicalSum);
  });
  return { features: weights, from: first, to: second };
}

/** A row with only a lower side is negated into a ≤ row. Also fills in what the rows say of each variable. */
function rowsOf(
  problem: Problem,
  units: Float64Array,
  variableFeatures: Float32Array,
): Pick<BipartiteGraph, 'rows' | 'rowFeatures'> {
  const { isBinary } = problem;
  const { start, index, value, lower, upper } = problem.rows;
  const rowFeatures = new Float32Array(rowCount(problem) * BIPARTITE_FEATURES.rows.length);
  const entries = new Int32Array(4 * index.length);
  const weights = new Float32Array(entries.buffer);
  const counts = rowCountsByKind(problem);
  for (let row = 0, at = 0; row < lower.length; row++) {
    const length = start[row + 1] - start[row] || 1;
    let continuous = 0;
    let ofContinuous = 0;
    let ofAll = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const size = Math.abs(value[entry]) * units[index[entry]];
      ofAll += size;
      if (isBinary[index[entry]]) continue;
      ofContinuous += size;
      continuous++;
    }
    const unit =
      (upper[row] < Infinity ? 1 : -1) * ((continuous > 0 ? ofContinuous / continuous : ofAll / length) || 1);
    const kind = kindOfRow(problem, row);
    let sum = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const variable = index[entry];
      const ratio = (value[entry] * units[variable]) / unit;
      const size = Math.min(Math.abs(ratio), LARGEST_RATIO);
      const weight = size === 1 ? 1 : Math.log(1 + size) * Math.LOG2E;
      const outward = weight / counts[ROW_KINDS * variable + kind];
      sum += ratio;
      entries[4 * entry] = variable;
      entries[4 * entry + 1] = Number(ratio > 0) + 2 * isBinary[variable] + 4 * kind;
      weights[4 * entry + 2] = (GAIN.weights * weight) / (isBinary[variable] ? length - continuous : continuous);
      weights[4 * entry + 3] = GAIN.weights * outward;
      variableFeatures[variable * COLUMNS + (ratio > 0 ? AT.positiveWeight : AT.negativeWeight)] += outward / 2;
    }
    const side = (upper[row] < Infinity ? upper : lower)[row] / unit / length;
    // In the order of their names. Allocating an object for each row would take longer than the network does.
    rowFeatures[at++] = Number(lower[row] === upper[row]);
    rowFeatures[at++] = Number(lower[row] < upper[row] && upper[row] - lower[row] < Infinity);
    rowFeatures[at++] = Number(side === 0);
    rowFeatures[at++] = Number.isFinite(side) ? 2 * GAIN.features * squashed(side) : 0;
    rowFeatures[at++] = 1 / length;
    rowFeatures[at++] = continuous / length;
    rowFeatures[at++] = clamped(sum / length, LARGEST_RATIO / 2) / 2;
    rowFeatures[at++] = Number(Number.isFinite(side));
  }
  return { rowFeatures, rows: { start, entries } };
}

function kindOfRow({ rows: { start, lower, upper } }: Problem, row: number): number {
  return Number(lower[row] === upper[row]) + 2 * Number(start[row + 1] - start[row] > 2);
}

function rowCountsByKind(problem: Problem): Int32Array {
  const { start, index } = problem.rows;
  const counts = new Int32Array(ROW_KINDS * variableCount(problem));
  for (let row = 0; row < rowCount(problem); row++) {
    const kind = kindOfRow(problem, row);
    for (let entry = start[row]; entry < start[row + 1]; entry++) counts[ROW_KINDS * index[entry] + kind]++;
  }
  return counts;
}
