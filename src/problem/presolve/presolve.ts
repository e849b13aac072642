import type { Problem } from '../problem.js';
import { chained, type Reformulation } from '../reformulation.js';
import { tighten, withoutFixed } from './prepare.js';
import { substituted } from './substitution.js';

/** A smaller problem with the same optimum, for the search. Nothing if a row cannot be met. */
export function presolve(problem: Problem): Reformulation | undefined {
  // Substitution comes first, as a variable that has been given bounds would leave a row behind.
  const smaller = substituted(problem);
  const bare = withoutFixed(smaller.problem);
  return bare && tighten(chained(smaller, bare));
}
