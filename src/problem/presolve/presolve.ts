import type { Problem } from '../problem.js';
import { chained, type Reformulation } from '../reformulation.js';
import { tighten, withoutFixed } from './prepare.js';
import { substituted } from './substitution.js';

/** The search's presolve: a smaller problem with the same optimum, or undefined if infeasible. It takes no integers. */
export function presolve(problem: Problem): Reformulation | undefined {
  // Substitution comes first, as eliminating a variable with tightened bounds would need a row for them.
  const smaller = substituted(problem);
  const bare = withoutFixed(smaller.problem);
  return bare && tighten(chained(smaller, bare));
}
