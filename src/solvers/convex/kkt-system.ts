import { joined } from '../../base/joined.js';
import { remembered } from '../../base/remembered.js';
import { rowCount, variableCount, type Problem, type SparseMatrix } from '../../problem/problem.js';
import { lowerMedian } from '../../problem/sizes.js';
import { columnsOf, neighboursOf } from '../../problem/algebra/sparse.js';
import { powerOfTwo, unitsOf } from '../../problem/units.js';

/** A problem's costs and bounds, scaled. Pair k is a variable or, after the variables, a row. */
export interface Scaling {
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** What 1 of each pair's primal is in the problem's own units, and what 1 of the objective is. */
  readonly scale: Float64Array;
  readonly objectiveScale: number;
}

/**
 * The equations of a minimum, scaled: Hx − A'y − d = −c and Ax − r = 0.
 * A pair is a variable (x, d) or a row (r, y). The primal of pair k is column k, and its dual size + k.
 */
export interface KktSystem extends Scaling {
  readonly size: number;
  readonly matrix: SparseMatrix;
}

export const kktSystemOf = remembered((problem: Problem): KktSystem => sharpKktSystemOf(problem, 1));

/** With the objective multiplied by `sharpness`, a power of two. */
export function sharpKktSystemOf(problem: Problem, sharpness: number): KktSystem {
  const scaling = scalingOf(problem, sharpness);
  return { ...scaling, size: scaling.scale.length, matrix: matrixOf(problem, scaling.scale, scaling.objectiveScale) };
}

export function scalingOf(problem: Problem, sharpness = 1): Scaling {
  const { rows } = problem;
  const scale = scalesOf(problem);
  const objectiveScale = objectiveScaleOf(problem, scale) / sharpness;
  const scaled = (ofVariables: Float64Array, ofRows: Float64Array): Float64Array =>
    joined(ofVariables, ofRows).map((bound, pair) => bound / scale[pair]);
  return {
    cost: problem.linear.map((cost, variable) => (cost * scale[variable]) / objectiveScale),
    lower: scaled(problem.lower, rows.lower),
    upper: scaled(problem.upper, rows.upper),
    scale,
    objectiveScale,
  };
}

function matrixOf(problem: Problem, scale: Float64Array, objectiveScale: number): SparseMatrix {
  const { rows, diagonal } = problem;
  const n = variableCount(problem);
  const size = scale.length;
  const neighbours = neighboursOf(problem);
  const columns = columnsOf(problem);
  const start = new Int32Array(2 * size + 1);
  const index = new Int32Array(n + size + neighbours.index.length + 2 * rows.index.length);
  const value = new Float64Array(index.length);
  let count = 0;
  const add = (equation: number, coefficient: number): void => {
    index[count] = equation;
    value[count++] = coefficient;
  };
  for (let variable = 0; variable < n; variable++) {
    const factor = scale[variable] / objectiveScale;
    if (diagonal[variable] !== 0) add(variable, 2 * diagonal[variable] * scale[variable] * factor);
    for (let entry = neighbours.start[variable]; entry < neighbours.start[variable + 1]; entry++)
      add(neighbours.index[entry], neighbours.value[entry] * scale[neighbours.index[entry]] * factor);
    for (let entry = columns.start[variable]; entry < columns.start[variable + 1]; entry++)
      add(n + columns.index[entry], (columns.value[entry] * scale[variable]) / scale[n + columns.index[entry]]);
    start[variable + 1] = count;
  }
  for (let column = n; column < size + n; column++) {
    add(column % size, -1);
    start[column + 1] = count;
  }
  for (let row = 0; row < rowCount(problem); row++) {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      add(rows.index[entry], (-rows.value[entry] * scale[rows.index[entry]]) / scale[n + row]);
    start[size + n + row + 1] = count;
  }
  return { start, index: index.subarray(0, count), value: value.subarray(0, count) };
}

/** A binary is scaled to the continuous terms of its rows, so that no big M is left in the matrix. */
function scalesOf(problem: Problem): Float64Array {
  const { rows, isBinary } = problem;
  const n = variableCount(problem);
  const units = unitsOf(problem);
  const scale = new Float64Array(n + rowCount(problem));
  scale.set(units.variables);
  for (let row = 0; row < rowCount(problem); row++) {
    const end = rows.start[row + 1];
    let isMixed = false;
    for (let entry = rows.start[row]; entry < end; entry++) isMixed ||= !isBinary[rows.index[entry]];
    if (!isMixed) continue;
    scale[n + row] = units.rows[row];
    for (let entry = rows.start[row]; entry < end; entry++) {
      const variable = rows.index[entry];
      if (isBinary[variable])
        scale[variable] = Math.min(scale[variable], units.rows[row] / Math.abs(rows.value[entry]));
    }
  }
  for (let row = 0; row < rowCount(problem); row++) {
    if (scale[n + row] > 0) continue;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      scale[n + row] = Math.max(scale[n + row], Math.abs(rows.value[entry]) * scale[rows.index[entry]]);
  }
  return scale.map((each) => powerOfTwo(each || 1));
}

function objectiveScaleOf({ linear, diagonal, terms, isBinary }: Problem, scale: Float64Array): number {
  const slopes = linear.map((cost, k) => Math.abs(cost) * scale[k] + Math.abs(diagonal[k]) * scale[k] ** 2);
  for (let term = 0; term < terms.first.length; term++) {
    const slope = Math.abs(terms.coefficient[term]) * scale[terms.first[term]] * scale[terms.second[term]];
    slopes[terms.first[term]] = Math.max(slopes[terms.first[term]], slope);
    slopes[terms.second[term]] = Math.max(slopes[terms.second[term]], slope);
  }
  return powerOfTwo(lowerMedian(slopes.map((slope, k) => (isBinary[k] ? 0 : slope))) || lowerMedian(slopes) || 1);
}
