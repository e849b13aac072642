import { checkSolution } from '../formats/solution-check.js';
import type { IncumbentLog, Outcome } from '../problem/incumbents.js';
import { discreteMaskOf, markedIn, type Problem } from '../problem/problem.js';
import { offerCompleted } from '../solvers/continuous/complete.js';
import { solveWithFixings, verdictOf, type Solver, type SolveRequest } from '../solvers/solver.js';
import { logFor, solveInto } from './common/log.js';

/** A point that the user gives. Without `isStated`, it states every variable. */
export interface Start {
  readonly x: Float64Array;
  readonly isStated?: Uint8Array;
}

/** The share of the time for each way of completing a start. */
const COMPLETION_SHARE = 0.25;

/**
 * Runs a method from the user's start. That is completed first, and is then the first incumbent, whatever the method
 * makes of it. `solver` fills in the binaries and integers that the start leaves out.
 */
export async function solveFromStart(
  problem: Problem,
  start: Start,
  method: Solver['solve'],
  solver: Solver,
  request: SolveRequest,
): Promise<Outcome> {
  const log = logFor(problem, request);
  await offerStart(start, solver, request, log);
  const [fault] = log.best ? [] : checkSolution(problem, start).violations;
  const outcome = await solveInto(log, (asked) => method(problem, asked), {
    ...request,
    start: log.best?.x ?? start.x,
  });
  const remark = fault && `the start is only a hint, as it could not be completed to a solution: ${fault}`;
  const notice = [remark, outcome.notice].filter(Boolean).join('; ');
  return { ...log.outcome(verdictOf(outcome)), worst: outcome.worst, ...(notice && { notice }) };
}

/** Takes the start as it is; or with the best continuous values; or just the discrete values that it states. */
async function offerStart(
  { x, isStated = Uint8Array.from(x, () => 1) }: Start,
  solver: Solver,
  request: SolveRequest,
  log: IncumbentLog,
): Promise<void> {
  const { problem } = log;
  const { budget } = request;
  const isDiscrete = discreteMaskOf(problem);
  const share = { seconds: COMPLETION_SHARE * budget.seconds, iterations: budget.iterations };
  // Zeros for all continuous variables may be feasible, but are not what a file of binaries alone means.
  if (isStated.some((stated, k) => stated && !isDiscrete[k]) && log.offer(x)) return;
  await offerCompleted(problem, x, log, budget.portion(share));
  log.offer(x);
  const discrete = markedIn(isDiscrete);
  const stated = discrete.filter((variable) => isStated[variable]);
  if (log.best || stated.length === discrete.length) return;
  const fixings = new Map(stated.map((variable) => [variable, Math.round(x[variable])]));
  const limited = { ...request, budget: budget.portion(share) };
  await solveInto(log, (asked) => solveWithFixings(solver, problem, fixings, asked), limited);
}
