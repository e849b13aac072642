import { isPureBinary, rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { SIZES } from './tuning.js';

/** For a strategy that makes its own copy of the products. */
export function costOfCopyingProducts(problem: Problem): number {
  return problem.terms.first.length / SIZES.referenceProducts;
}

/** For a strategy that solves relaxations. */
export function costOfRelaxing(problem: Problem): number {
  return (variableCount(problem) + rowCount(problem)) / SIZES.referenceVariablesAndRows;
}

/** For a strategy that calls HiGHS. */
export function costOfMilps(problem: Problem): number {
  return isPureBinary(problem) ? costOfCopyingProducts(problem) : costOfRelaxing(problem);
}
