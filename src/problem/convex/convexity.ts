import { remembered } from '../../base/remembered.js';
import { Ldl } from '../../kernels/ldl-kernel.js';
import { withImpliedBounds } from '../rows/implied-bounds.js';
import { discreteMaskOf, isPureBinary, type Problem } from '../problem.js';
import { productSizesOf } from '../reach.js';
import { neighboursOf } from '../algebra/sparse.js';

/** Beyond this, about 2000 variables that all have products, testing convexity takes longer than it saves. */
const LARGEST_FACTORISATION = 1.5e9;

// These are least eigenvalues of the quadratic part, scaled to a diagonal of ones.
const STRICTLY_CONVEX = 1e-8;
/** A matrix of low rank that was written in decimals is a little off. */
const NEARLY_CONVEX = -1e-9;
/** A negative eigenvalue is rounded down to one of these. SCIP and Gurobi may treat any of them as convex. */
const CONCAVE_STEPS = [-1e-12, -3e-11, NEARLY_CONVEX, -1e-7, -1e-5];

export interface Curvature {
  readonly leastEigenvalue: number;
  /** The quadratic part is at least Σ weight·d² in every direction d, rounding aside. */
  readonly weights: Float64Array;
}

/**
 * Whether the objective is convex, or so nearly that a convex method finds a good point. Over a long range even a slight
 * concavity adds up, so a proof must allow for `curvatureOf`.
 */
export function isConvex(problem: Problem): boolean {
  return (curvatureOf(problem)?.leastEigenvalue ?? -Infinity) >= NEARLY_CONVEX;
}

/** A lower bound on the objective's curvature. Undefined if it is plainly not convex, or too large to tell. */
export const curvatureOf = remembered((problem: Problem): Curvature | undefined => {
  const { diagonal } = problem;
  if (diagonal.some((square) => square < 0)) return undefined;
  const { sums } = productSizesOf(problem);
  if (diagonal.some((square, k) => square === 0 && sums[k] > 0)) return undefined;
  const margins = diagonal.map((square, k) => square - sums[k] / 2);
  if (margins.every((margin) => margin >= 0)) return { leastEigenvalue: 0, weights: margins };
  const leastEigenvalue = withLdlOf(problem, leastEigenvalueOf);
  if (leastEigenvalue === undefined) return undefined;
  return { leastEigenvalue, weights: diagonal.map((square, k) => (sums[k] > 0 ? leastEigenvalue * square : square)) };
});

/** The most by which the objective may lie below a convex one that a solver takes it for, anywhere within the bounds. */
export const concavityOf = remembered((problem: Problem): number => {
  const curvature = curvatureOf(isConvex(problem) ? problem : continuousPartOf(problem));
  if (!curvature || curvature.leastEigenvalue >= 0) return 0;
  const { lower, upper } = withImpliedBounds(problem);
  const reachOf = (k: number): number => Math.max(upper[k] - lower[k], Math.abs(lower[k]), Math.abs(upper[k]));
  return curvature.weights.reduce((sum, weight, k) => (weight < 0 ? sum - weight * reachOf(k) ** 2 : sum), 0);
});

/** Whether every choice of the binaries leaves a convex objective, in the integers and the continuous variables. */
export const hasConvexRemainder = remembered(
  (problem: Problem): boolean =>
    isPureBinary(problem) ||
    isConvex(problem) ||
    isConvex(problem.isInteger ? partWithout(problem, problem.isBinary) : continuousPartOf(problem)),
);

const continuousPartOf = remembered((problem: Problem) => partWithout(problem, discreteMaskOf(problem)));

/** The problem without the squares and products of the marked variables. */
function partWithout(problem: Problem, isMarked: Uint8Array): Problem {
  const { first, second, coefficient } = problem.terms;
  if (!isMarked.includes(1)) return problem;
  const isKept = (_: number, term: number): boolean => !isMarked[first[term]] && !isMarked[second[term]];
  return {
    ...problem,
    diagonal: problem.diagonal.map((square, variable) => (isMarked[variable] ? 0 : square)),
    terms: { first: first.filter(isKept), second: second.filter(isKept), coefficient: coefficient.filter(isKept) },
  };
}

/** Lends the LDLᵀ factors of the quadratic part, scaled to a diagonal of ones. Nothing if they are too large. */
export function withLdlOf<T>(problem: Problem, use: (factors: Ldl) => T): T | undefined {
  const roots = problem.diagonal.map(Math.sqrt);
  const matrix = neighboursOf(problem);
  for (let line = 0; line < roots.length; line++) {
    for (let entry = matrix.start[line]; entry < matrix.start[line + 1]; entry++)
      matrix.value[entry] /= 2 * roots[line] * roots[matrix.index[entry]];
  }
  const factors = Ldl.of(matrix, LARGEST_FACTORISATION);
  const result = factors && use(factors);
  factors?.giveBack();
  return result;
}

/** A lower bound on the least eigenvalue; 0 where rounding hides its sign, and undefined below `CONCAVE_STEPS`. */
function leastEigenvalueOf(factors: Ldl): number | undefined {
  const exceeds = (eigenvalue: number): boolean =>
    factors.factorise(new Float64Array(factors.size).fill(1 - eigenvalue)) === 0;
  if (exceeds(STRICTLY_CONVEX)) return STRICTLY_CONVEX / 2;
  if (!exceeds(Math.min(...CONCAVE_STEPS))) return undefined;
  return exceeds(-2 * Number.EPSILON * (2 + factors.longestColumn)) ? 0 : CONCAVE_STEPS.find(exceeds);
}
