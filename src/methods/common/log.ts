import { IncumbentLog, type Outcome } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import type { SolveRequest } from '../../solvers/solver.js';

/** The log of a method that calls solvers several times. The request's start is its first offer. */
export function logFor(problem: Problem, { budget, onIncumbent, start }: SolveRequest): IncumbentLog {
  const log = new IncumbentLog(problem, budget, onIncumbent);
  if (start) log.offer(start);
  return log;
}

/** Sends the incumbents of one solve to the log, and withdraws those that the solver found to be too low by a tolerance. */
export async function solveInto(
  log: IncumbentLog,
  solve: (request: SolveRequest) => Promise<Outcome>,
  request: SolveRequest,
): Promise<Outcome> {
  let lowest = Infinity;
  const outcome = await solve({
    ...request,
    onIncumbent({ x, objective, time }) {
      lowest = Math.min(lowest, objective);
      log.offer(x, time);
    },
  });
  const last = outcome.incumbents.at(-1);
  if (last && lowest < last.objective && log.best && log.best.objective >= lowest) log.correct(last.x);
  return outcome;
}
