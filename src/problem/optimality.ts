import { remembered } from '../base/remembered.js';
import { objectiveAt, objectiveTermsAt } from './evaluate.js';
import { objectiveRange } from './presolve/ranges.js';
import { discreteMaskOf, type Problem } from './problem.js';

// How far above a bound a solution may lie and still be called optimal. docs/solvers.md has the rule.

/** As a share of the objective's value. */
const RELATIVE_GAP = 1e-6;
/** An absolute gap for an optimum of 0, as a share of a small term of the objective. */
const GAP_AT_ZERO = 1e-13;
/** The rounding error of an objective value or a bound, as a share of the objective's unsigned terms. */
export const ROUNDING = 1e-14;
/** Where all values are whole steps apart, a bound within this share of a step leaves no room for a better one. */
const SHARE_OF_A_STEP = 0.9;

/** The costs of the discrete variables and their products, if they are all whole numbers or cents. */
interface CostStep {
  /** Their greatest common divisor. */
  readonly size: number;
  /** Whether no continuous variable has a cost, so that all values of the objective are whole steps apart. */
  readonly isWhole: boolean;
}

/** The gap that our own proofs may leave at x. */
export function optimalityGapAt(problem: Problem, x: Float64Array): number {
  const step = costStepAt(problem, x);
  if (step?.isWhole) return SHARE_OF_A_STEP * step.size;
  const size = objectiveSizeAt(problem, x);
  const gap = RELATIVE_GAP * size + GAP_AT_ZERO * smallTermOf(problem) + ROUNDING * objectiveTermsAt(problem, x);
  return step ? Math.min(gap, Math.max(step.size / 2, ROUNDING * size)) : gap;
}

/**
 * The widest gap at x that cannot hide a solution which is better by a whole step of the costs. The solver knows the
 * continuous part's value only to within `share` of it. Infinite unless the costs are whole numbers or cents.
 */
export function wholeGapAt(problem: Problem, x: Float64Array, share: number): number {
  const step = costStepAt(problem, x);
  if (!step) return Infinity;
  if (step.isWhole) return SHARE_OF_A_STEP * step.size;
  const isDiscrete = discreteMaskOf(problem);
  const discreteAlone = x.map((value, k) => isDiscrete[k] * value);
  return step.size / 2 + share * Math.abs(objectiveAt(problem, x) - objectiveAt(problem, discreteAlone));
}

/** The size of the objective at x, with or without its constant, whichever is smaller: a constant must not widen a gap. */
export function objectiveSizeAt(problem: Problem, x: Float64Array): number {
  const objective = objectiveAt(problem, x);
  return Math.min(Math.abs(objective), Math.abs(objective - problem.constant));
}

/** An integer's terms grow with its value, until they hide a step. */
function costStepAt(problem: Problem, x: Float64Array): CostStep | undefined {
  const step = costStepOf(problem);
  const { isInteger } = problem;
  if (!step || !isInteger) return step;
  const integersAlone = x.map((value, k) => isInteger[k] * value);
  return isResolved(step.size, objectiveTermsAt(problem, integersAlone)) ? step : undefined;
}

const smallTermOf = remembered((problem: Problem): number => objectiveRange(problem).small);

const costStepOf = remembered((problem: Problem): CostStep | undefined => {
  const { linear, diagonal } = problem;
  const isDiscrete = discreteMaskOf(problem);
  const { first, second, coefficient } = problem.terms;
  const ownCosts = [linear, diagonal].map((costs) => costs.filter((_, k) => isDiscrete[k]));
  const products = coefficient.filter((_, term) => isDiscrete[first[term]] && isDiscrete[second[term]]);
  const size = commonDivisor([...ownCosts, products], 1) || commonDivisor([...ownCosts, products], 100);
  const isWhole =
    products.length === coefficient.length && linear.every((cost, k) => isDiscrete[k] || (!cost && !diagonal[k]));
  const total = objectiveTermsAt(problem, Float64Array.from(isDiscrete));
  return size > 0 && isResolved(size, total) ? { size, isWhole } : undefined;
});

/** Sums of whole numbers are exact up to 2^53, and those of cents must stay well clear of their rounding. */
function isResolved(step: number, terms: number): boolean {
  return terms / step < (Number.isInteger(step) ? 2 ** 53 : 2 ** 50);
}

/** The greatest common divisor of numbers that are all whole multiples of 1 / `parts`. Otherwise 0. */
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
