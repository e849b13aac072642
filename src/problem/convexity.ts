import { remembered } from '../base/remembered.js';
import { Ldl } from './algebra/ldl.js';
import { isPureBinary, type Problem } from './problem.js';
import { neighboursOf } from './sparse.js';

/** Beyond this, about 1200 variables that all have products, a factorisation costs more than knowing saves. */
const LARGEST_FACTORISATION = 3e8;
/** Added to a diagonal of ones, as a matrix of low rank that was written in decimals is a little off. */
const ROUNDING = 1e-9;

/** True only when the objective is shown to be convex. */
export const isConvex = remembered(
  (problem: Problem): boolean => hasDominantDiagonal(problem) ?? factorsOf(problem) !== undefined,
);

/** Whether every choice of the binaries leaves a convex problem. */
export const hasConvexRemainder = remembered(
  (problem: Problem): boolean => isPureBinary(problem) || isConvex(problem) || isConvex(withoutBinaryProducts(problem)),
);

/** The squares and products of continuous variables alone. */
function withoutBinaryProducts(problem: Problem): Problem {
  const { isBinary, diagonal } = problem;
  const { first, second, coefficient } = problem.terms;
  if (!isBinary.includes(1)) return problem;
  const isKept = (_: number, term: number): boolean => !isBinary[first[term]] && !isBinary[second[term]];
  return {
    ...problem,
    diagonal: diagonal.map((square, variable) => (isBinary[variable] ? 0 : square)),
    terms: { first: first.filter(isKept), second: second.filter(isKept), coefficient: coefficient.filter(isKept) },
  };
}

/** Of the quadratic part, with each variable divided by the root of its square's coefficient. Nothing unless it is convex. */
export function factorsOf(problem: Problem): Ldl | undefined {
  const roots = problem.diagonal.map(Math.sqrt);
  const matrix = neighboursOf(problem);
  for (let line = 0; line < roots.length; line++) {
    for (let entry = matrix.start[line]; entry < matrix.start[line + 1]; entry++)
      matrix.value[entry] /= 2 * roots[line] * roots[matrix.index[entry]];
  }
  const factors = Ldl.of(matrix, LARGEST_FACTORISATION);
  factors?.factorise(
    roots.map(() => 1 + ROUNDING),
    (pivot) => pivot,
  );
  return factors?.pivots.every((pivot) => pivot > 0) ? factors : undefined;
}

/** Nothing where the diagonal does not settle the question. */
function hasDominantDiagonal({ diagonal, terms }: Problem): boolean | undefined {
  if (diagonal.some((coefficient) => coefficient < 0)) return false;
  const { first, second, coefficient } = terms;
  const offDiagonal = new Float64Array(diagonal.length);
  for (let term = 0; term < first.length; term++) {
    if (diagonal[first[term]] === 0 || diagonal[second[term]] === 0) return false;
    offDiagonal[first[term]] += Math.abs(coefficient[term]) / 2;
    offDiagonal[second[term]] += Math.abs(coefficient[term]) / 2;
  }
  return offDiagonal.every((sum, variable) => sum <= diagonal[variable]) || undefined;
}
