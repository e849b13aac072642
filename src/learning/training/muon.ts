import { Tape } from '../../kernels/tape.js';

// Muon (Jordan et al. 2024) steps a matrix along its momentum with all singular values made nearly equal.

const MOMENTUM = 0.9;
/** The polynomial a + b·G + c·G² of each Newton–Schulz iteration, where G is the Gram matrix. */
const ITERATION = { a: 3.4445, b: -4.775, c: 2.0315, count: 5 };
/** A step's entries then have about the size of Adam's, so that one learning rate suits both (Liu et al. 2025). */
const STEP_SIZE = 0.2;

/** The direction to step against. It updates the momentum in place. Both sides of the matrix are multiples of 8. */
export function muonDirection(momentum: Float32Array, gradient: Float32Array, rows: number): Float32Array {
  for (let k = 0; k < momentum.length; k++) momentum[k] = MOMENTUM * momentum[k] + gradient[k];
  const ahead = gradient.map((slope, k) => slope + MOMENTUM * momentum[k]);
  const size = STEP_SIZE * Math.sqrt(Math.max(rows, gradient.length / rows));
  return orthogonalised(ahead, rows).map((value) => size * value);
}

export function orthogonalised(values: Float32Array, rows: number): Float32Array {
  const { a, b, c, count } = ITERATION;
  const norm = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0)) || 1;
  const tape = new Tape(false);
  const unit = values.map((value) => value / norm);
  let matrix = tape.constant(unit, rows);
  const bias = tape.zeroMatrix(1, matrix.columns);
  const times = (one: typeof matrix, weights: typeof matrix): typeof matrix =>
    tape.dense(one, { weights, bias }, false);
  for (let iteration = 0; iteration < count; iteration++) {
    const gram = times(tape.transposed(matrix), matrix);
    const polynomial = tape.blend(gram, b / c, times(gram, gram), 0);
    const zeros = tape.zeroMatrix(rows, matrix.columns);
    matrix = tape.blend(matrix, a, tape.blend(times(matrix, polynomial), c, zeros, 0), 0);
  }
  return tape.valuesOf(matrix);
}
