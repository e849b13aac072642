import { withoutFixed } from './presolve/prepare.js';
import { discreteMaskOf, markedIn, type Problem } from './problem.js';
import { asReformulation, chained, type Reformulation } from './reformulation.js';
import { restrict, type Fixings } from './restrict.js';
import { withSingletonBounds } from './rows/singleton-rows.js';

/** The continuous problem that is left when the discrete variables are as in the point. Undefined if a row cannot be met. */
export function remainderAt(problem: Problem, point: Float64Array): Reformulation | undefined {
  const discrete = markedIn(discreteMaskOf(problem));
  const fixings = new Map<number, number>();
  for (const variable of discrete) fixings.set(variable, Math.round(point[variable]));
  return remainderAfter(problem, fixings);
}

/** The problem that is left after these fixings. Undefined if a row cannot be met. */
export function remainderAfter(problem: Problem, fixings: Fixings): Reformulation | undefined {
  const rest = restrict(problem, fixings);
  // Rows such as x ≤ u·b now pin most variables, and a solver is far quicker without them.
  const core = rest && withoutFixed(withSingletonBounds(rest.subproblem));
  return core && chained(asReformulation(rest), core);
}
