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
 * What a solver is given: no fixed variable, no big M that the rows let shrink, and numbers of moderate size.
 * A problem that is so already stays as its author wrote it. Nothing if a row cannot be met.
 */
export function prepare(original: Problem): Reformulation | undefined {
  const free = withoutFixed(original);
  if (!free) return undefined;
  const hasBigM = rowRangesOf(free.problem).some((range) => range > BIG_M);
  const tight = hasBigM ? tighten(free) : free;
  return tight && chained(tight, scaled(tight.problem));
}

/** Goes on to tighter bounds and big Ms, and drops the variables that those fix. Nothing if a row cannot be met. */
export function tighten(earlier: Reformulation): Reformulation | undefined {
  const tight = tightened(earlier.problem);
  const free = tight && withoutFixed(tight);
  return free && chained(earlier, free);
}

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
