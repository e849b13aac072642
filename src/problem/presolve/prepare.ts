import { rowCount, variableCount, type Problem } from '../problem.js';
import { asReformulation, chained, overSameVariables, type Reformulation } from '../reformulation.js';
import { restrict } from '../restrict.js';
import { withUnitsOf } from '../units.js';
import { tightened } from './big-m.js';
import { rowRangesOf } from './ranges.js';
import { scaled } from './scaling.js';

/** A row whose terms differ by more than this may hold a big M. */
const BIG_M = 1e4;

/**
 * The light presolve that every solver gets: it removes fixed variables, tightens big Ms and scales. A problem that needs
 * none of this stays as its author wrote it. Undefined if it is found infeasible.
 */
export function prepare(original: Problem): Reformulation | undefined {
  const free = withoutFixed(original);
  if (!free) return undefined;
  const hasBigM = rowRangesOf(free.problem).some((range) => range > BIG_M);
  const tight = hasBigM ? tighten(free) : free;
  return tight && chained(tight, scaled(tight.problem));
}

/** Chains on bound and big-M tightening, and removes the variables that this fixes. Undefined if infeasible. */
export function tighten(earlier: Reformulation): Reformulation | undefined {
  const tight = tightened(earlier.problem);
  const free = tight && withoutFixed(tight);
  return free && chained(earlier, free);
}

/** Removes fixed variables and redundant rows. Undefined if infeasible. */
export function withoutFixed(problem: Problem): Reformulation | undefined {
  const restriction = restrict(problem, new Map());
  if (!restriction) return undefined;
  const { subproblem, free } = restriction;
  if (free.length === variableCount(problem) && rowCount(subproblem) === rowCount(problem))
    return overSameVariables(problem);
  const reformulation = asReformulation(restriction);
  withUnitsOf(problem, subproblem, reformulation.project);
  return reformulation;
}
