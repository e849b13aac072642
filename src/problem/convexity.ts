import type { Problem } from './problem.js';

/** Beyond this many coupled variables, a dense factorisation costs more than knowing saves. */
const LARGEST_FACTORISATION = 1200;

/** True only when the objective is shown to be convex. */
export function isConvex({ diagonal, terms }: Problem): boolean {
  if (diagonal.some((coefficient) => coefficient < 0)) return false;
  const { first, second, coefficient } = terms;
  const offDiagonal = new Float64Array(diagonal.length);
  for (let term = 0; term < first.length; term++) {
    if (diagonal[first[term]] === 0 || diagonal[second[term]] === 0) return false;
    offDiagonal[first[term]] += Math.abs(coefficient[term]) / 2;
    offDiagonal[second[term]] += Math.abs(coefficient[term]) / 2;
  }
  if (offDiagonal.every((sum, variable) => sum <= diagonal[variable])) return true;

  let size = 0;
  const position = Int32Array.from(offDiagonal, (sum) => (sum > 0 ? size++ : -1));
  if (size > LARGEST_FACTORISATION) return false;
  // Scaled to a unit diagonal, so that one tolerance serves all units.
  const matrix = new Float64Array(size * size);
  for (let k = 0; k < size; k++) matrix[k * size + k] = 1 + 1e-9;
  for (let term = 0; term < first.length; term++) {
    const scale = 2 * Math.sqrt(diagonal[first[term]] * diagonal[second[term]]);
    matrix[position[second[term]] * size + position[first[term]]] = coefficient[term] / scale;
  }
  return hasCholeskyFactor(matrix, size);
}

function hasCholeskyFactor(lowerTriangle: Float64Array, size: number): boolean {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let value = lowerTriangle[row * size + column];
      for (let k = 0; k < column; k++) value -= lowerTriangle[row * size + k] * lowerTriangle[column * size + k];
      if (column === row && value <= 0) return false;
      lowerTriangle[row * size + column] =
        column === row ? Math.sqrt(value) : value / lowerTriangle[column * size + column];
    }
  }
  return true;
}
