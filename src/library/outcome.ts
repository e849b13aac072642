import { namedValues } from '../formats/solution-file.js';
import type { TimedOutcome } from '../methods/solve.js';
import type { Incumbent, Outcome } from '../problem/incumbents.js';
import { inSense, type Problem } from '../problem/problem.js';
import type { SolveResult } from './solve-result.js';

export function bestOf({ status, incumbents }: Outcome): Incumbent | undefined {
  return status === 'unbounded' ? undefined : incumbents.at(-1);
}

/** The distance from a minimised objective to its bound, as a share of the larger of the two in size. */
export function gapBetween(objective: number, bound: number): number {
  return objective > bound ? (objective - bound) / Math.max(Math.abs(objective), Math.abs(bound)) : 0;
}

export function resultOf(problem: Problem, outcome: TimedOutcome): SolveResult {
  const { sense } = problem;
  const { status, incumbents, bound, seconds, warning, notice, strategies } = outcome;
  const best = bestOf(outcome);
  return {
    status,
    sense,
    objective: best ? inSense(sense, best.objective) : null,
    ...(bound !== undefined && { bound: inSense(sense, bound) }),
    ...(bound !== undefined && best && { gap: gapBetween(best.objective, bound) }),
    seconds,
    ...(warning !== undefined && { warning }),
    ...(notice !== undefined && { notice }),
    solution: best ? Object.fromEntries(namedValues(problem, best.x)) : {},
    trace: incumbents.map(({ time, objective }) => ({ time, objective: inSense(sense, objective) })),
    strategies,
  };
}
