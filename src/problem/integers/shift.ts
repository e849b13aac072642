import { remembered } from '../../base/remembered.js';
import { hasIntegers, type Problem } from '../problem.js';
import { overSameVariables, type Reformulation } from '../reformulation.js';
import { integerRangesOf } from './ranges.js';
import { rewritten, shifted } from './rewrite.js';

/** An integer whose range comes this near to 0 is left as its author wrote it. */
const NEAR_ZERO = 1024;

/** The problem with each integer that lies far from 0 counted from its nearer bound, so that no large terms cancel. */
export const withIntegersShifted = /* @__PURE__ */ remembered((problem: Problem): Reformulation => {
  if (!hasIntegers(problem)) return overSameVariables(problem);
  const offsets = problem.linear.map((_, k) => offsetOf(problem, k));
  if (offsets.every((offset) => offset === 0)) return overSameVariables(problem);
  const replacements = Array.from(offsets, (offset, k) => shifted(problem, k, offset));
  const project = (x: Float64Array): Float64Array => offsets.map((offset, k) => x[k] - offset);
  return { ...rewritten(problem, replacements), project, objectiveScale: 1 };
});

/** The problem and the point in shifted integers, where the objective keeps its last digits. */
export function nearZero(problem: Problem, x: Float64Array): [Problem, Float64Array] {
  const { problem: near, project } = withIntegersShifted(problem);
  return [near, project(x)];
}

/** The value from which `withIntegersShifted` counts the variable. */
export function offsetOf(problem: Problem, variable: number): number {
  if (!problem.isInteger?.[variable]) return 0;
  const { lower, upper } = integerRangesOf(problem);
  const nearest = Math.min(upper[variable], Math.max(lower[variable], 0));
  return Math.abs(nearest) > NEAR_ZERO && Number.isSafeInteger(nearest) ? nearest : 0;
}
