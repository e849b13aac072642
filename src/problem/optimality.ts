import { remembered } from '../base/remembered.js';
import { objectiveAt, objectiveTermsAt } from './evaluate.js';
import { objectiveRange } from './presolve/ranges.js';
import type { Problem } from './problem.js';

// How far above a bound a solution may lie and still be called optimal. docs/solvers.md has the rule.

/** As a share of the objective's value. */
const RELATIVE_GAP = 1e-6;
/** As a share of a small term of the objective, for an optimum of 0. */
const GAP_AT_ZERO = 1e-13;
/** As a share of the objective's terms, what rounding may add up to in a value and in a bound. */
const ROUNDING = 1e-14;
/** Where all values are whole steps apart, a bound within this share of a step leaves no room for a better one. */
const SHARE_OF_A_STEP = 0.9;

/** The costs of the binaries and their products, if they are all whole numbers or cents. */
interface CostStep {
  /** Their greatest common divisor. */
  readonly size: number;
  /** Whether no continuous variable has a cost, so that all values of the objective are whole steps apart. */
  readonly isWhole: boolean;
}

/** The gap that our own proofs may leave at x. */
export function optimalityGapAt(problem: Problem, x: Float64Array): number {
  const step = costStepOf(problem);
  if (step?.isWhole) return SHARE_OF_A_STEP * step.size;
  const size = objectiveSizeAt(problem, x);
  const gap =
    RELATIVE_GAP * size + GAP_AT_ZERO * objectiveRange(problem).small + ROUNDING * objectiveTermsAt(problem, x);
  return step ? Math.min(gap, Math.max(step.size / 2, ROUNDING * size)) : gap;
}

/**
 * The widest gap at x that passes over no better choice of binaries with whole costs, for a solver that finds the
 * continuous part's value only to within `share` of it. Infinite unless the costs are whole numbers or cents.
 */
export function wholeGapAt(problem: Problem, x: Float64Array, share: number): number {
  const step = costStepOf(problem);
  if (!step) return Infinity;
  if (step.isWhole) return SHARE_OF_A_STEP * step.size;
  const binariesAlone = x.map((value, k) => problem.isBinary[k] * value);
  return step.size / 2 + share * Math.abs(objectiveAt(problem, x) - objectiveAt(problem, binariesAlone));
}

/** The size of the objective at x, which a constant may lessen but not inflate. */
export function objectiveSizeAt(problem: Problem, x: Float64Array): number {
  const objective = objectiveAt(problem, x);
  return Math.min(Math.abs(objective), Math.abs(objective - problem.constant));
}

const costStepOf = remembered((problem: Problem): CostStep | undefined => {
  const { isBinary, linear, diagonal } = problem;
  const { first, second, coefficient } = problem.terms;
  const ofBinaries = [linear, diagonal].map((costs) => costs.filter((_, k) => isBinary[k]));
  const products = coefficient.filter((_, term) => isBinary[first[term]] && isBinary[second[term]]);
  const size = commonDivisor([...ofBinaries, products], 1) || commonDivisor([...ofBinaries, products], 100);
  const isWhole =
    products.length === coefficient.length && linear.every((cost, k) => isBinary[k] || (!cost && !diagonal[k]));
  // Sums of whole numbers are exact up to 2^53, and those of cents must stay well clear of their rounding.
  const total = objectiveTermsAt(problem, Float64Array.from(isBinary));
  const isResolved = Number.isInteger(size) ? total / size < 2 ** 53 : total / size < 2 ** 50;
  return size > 0 && isResolved ? { size, isWhole } : undefined;
});

/** Of numbers that are all whole multiples of one part in `parts`. Otherwise 0. */
function commonDivisor(lists: readonly Float64Array[], parts: number): number {
  let divisor = 0;
  for (const list of lists) {
    for (const value of list) {
      const count = Math.round(Math.abs(value) * parts);
      if (Math.abs(count / parts - Math.abs(value)) > 2 * Number.EPSILON * Math.abs(value)) return 0;
      if (divisor !== 1) divisor = gcd(count, divisor);
    }
  }
  return divisor / parts;
}

function gcd(one: number, other: number): number {
  return other === 0 ? one : gcd(other, one % other);
}
