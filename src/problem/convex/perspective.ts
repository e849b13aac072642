import { remembered } from '../../base/remembered.js';
import type { Ldl } from '../../kernels/ldl-kernel.js';
import { Entries } from '../algebra/entries.js';
import { dot } from '../evaluate.js';
import { switchesOf } from '../presolve/switches.js';
import { rowCount, variableCount, type Problem } from '../problem.js';
import { productSizesOf } from '../reach.js';
import { withUnitsOf } from '../units.js';
import { withLdlOf } from './convexity.js';

// Where z = 0 switches y off, q·y² equals its perspective q·y²/z at every solution, and that has a far stronger
// relaxation (Frangioni and Gentile 2006). The value y/z is called the level.

/** A part weight · y² of the objective, whose variable is zero when the binary is. */
export interface SwitchedSquare {
  readonly variable: number;
  readonly binary: number;
  readonly weight: number;
}

/** The multiplications that finding the diagonal of an inverse may take. */
const MAX_WORK_OF_INVERSE = 3e8;
const POWER_STEPS = 15;
/** Of the largest diagonal that seems to leave the rest convex, these shares are tested in turn. */
const SAFE_SHARES = [0.97, 0.8, 0.4];
/** A smaller share of a square is not worth taking out. */
const LEAST_SHARE = 0.01;

/** The objective of a convex problem stays convex without them. */
export const switchedSquaresOf = remembered((problem: Problem): SwitchedSquare[] => {
  const { diagonal } = problem;
  const { sums } = productSizesOf(problem);
  const switches = switchesOf(problem);
  const isSwitched = (variable: number): boolean => switches[variable]?.offAt === 0 && diagonal[variable] > 0;
  const isCoupled = (variable: number): boolean => sums[variable] > 0 && isSwitched(variable);
  const shares = switches.some((_, k) => isCoupled(k))
    ? withLdlOf(problem, (factors) => separableShares(factors, isCoupled))
    : undefined;
  const squares: SwitchedSquare[] = [];
  switches.forEach((link, variable) => {
    const share = sums[variable] > 0 ? (shares?.[variable] ?? 0) : 1;
    if (link && isSwitched(variable) && share >= LEAST_SHARE)
      squares.push({ variable, binary: link.binary, weight: share * diagonal[variable] });
  });
  return squares;
});

/**
 * A diagonal D that leaves Q − D convex, for a matrix Q with a diagonal of ones. As in factor analysis, it is in
 * proportion to what the other variables leave unexplained of each, which is 1 over the diagonal of Q's inverse.
 */
function separableShares(factors: Ldl, isWanted: (variable: number) => boolean): Float64Array | undefined {
  const ones = new Float64Array(factors.size).fill(1);
  if (factors.factorise(ones, LEAST_SHARE ** 2) > 0) return undefined;
  const isAffordable = factors.size * factors.entries <= MAX_WORK_OF_INVERSE;
  const unexplained = (k: number): number => 1 / factors.solve(ones.map((_, other) => Number(other === k)))[k];
  const shape = ones.map((_, k) => (isWanted(k) && isAffordable ? unexplained(k) : Number(isWanted(k))));
  // The power method finds the largest eigenvalue of Q⁻¹·shape, whose inverse is the largest multiple that may go.
  let vector: Float64Array = ones.map((_, k) => Math.sin(k + 1));
  let eigenvalue = 1;
  for (let step = 0; step < POWER_STEPS; step++) {
    const next = factors.solve(vector.map((value, k) => value * shape[k]));
    eigenvalue = Math.sqrt(dot(next, next));
    vector = next.map((value) => value / eigenvalue);
  }
  return SAFE_SHARES.map((share) => shape.map((each) => (share * each) / eigenvalue)).find(
    (taken) =>
      taken.every((each) => each < 1) &&
      factors.factorise(
        taken.map((each) => 1 - each),
        LEAST_SHARE ** 3,
      ) === 0,
  );
}

/** Replaces each square by the tangent of its perspective at a level p, q(2py − p²z), which is nowhere higher at a solution. */
export function withTangents(problem: Problem, levels: Float64Array): Problem {
  const linear = problem.linear.slice();
  const diagonal = problem.diagonal.slice();
  switchedSquaresOf(problem).forEach(({ variable, binary, weight }, k) => {
    diagonal[variable] -= weight;
    linear[variable] += 2 * weight * levels[k];
    linear[binary] -= weight * levels[k] ** 2;
  });
  return withUnitsOf(problem, { ...problem, linear, diagonal });
}

/**
 * The same convex problem with a stronger relaxation, for an active set. Each square becomes q(y − pz)² plus its tangent
 * at the level p, which comes near the perspective if p is right (Frangioni, Furini and Gentile 2016).
 */
export function withPerspective(problem: Problem, levels: Float64Array = cheapestLevelsOf(problem)): Problem {
  if (levels.every((level) => level === 0)) return problem;
  const { first, second, coefficient } = problem.terms;
  const { linear } = withTangents(problem, levels);
  const diagonal = problem.diagonal.slice();
  const products = new Entries(first.length + levels.length);
  for (let term = 0; term < first.length; term++) products.add(first[term], second[term], coefficient[term]);
  switchedSquaresOf(problem).forEach(({ variable, binary, weight }, k) => {
    products.add(Math.min(variable, binary), Math.max(variable, binary), -2 * weight * levels[k]);
    diagonal[binary] += weight * levels[k] ** 2;
  });
  return withUnitsOf(problem, { ...problem, linear, diagonal, terms: products.asTerms(variableCount(problem)) });
}

/** The level at which each variable costs least for each unit, given its share of its binary's cost. */
function cheapestLevelsOf(problem: Problem): Float64Array {
  const { linear, lower, upper } = problem;
  const squares = switchedSquaresOf(problem);
  const counts = new Int32Array(linear.length);
  for (const { binary } of squares) counts[binary]++;
  const least = squares.length > 0 ? leastLevelsOf(problem) : lower;
  const levels = new Float64Array(squares.length);
  squares.forEach(({ variable, binary, weight }, k) => {
    const cheapest = Math.sqrt(Math.max(0, linear[binary]) / counts[binary] / weight);
    if (lower[variable] >= 0) levels[k] = Math.min(upper[variable], Math.max(least[variable], cheapest));
  });
  return levels;
}

/** For each variable, the l of a row y ≥ l·z, or 0. */
function leastLevelsOf(problem: Problem): Float64Array {
  const { start, index, value, lower, upper } = problem.rows;
  const levels = new Float64Array(variableCount(problem));
  for (let row = 0; row < rowCount(problem); row++) {
    if (start[row + 1] - start[row] !== 2) continue;
    const own = start[row] + problem.isBinary[index[start[row]]];
    const other = 2 * start[row] + 1 - own;
    if (problem.isBinary[index[other]] && (value[own] > 0 ? lower : upper)[row] === 0)
      levels[index[own]] = Math.max(levels[index[own]], -value[other] / value[own]);
  }
  return levels;
}
