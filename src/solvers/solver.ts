import type { Budget } from '../control/budget.js';
import { IncumbentLog, type Incumbent, type Outcome, type Proof } from '../problem/incumbents.js';
import { variableCount, type Problem } from '../problem/problem.js';
import { restrict, type Fixings } from '../problem/restrict.js';

export interface SolveRequest {
  readonly budget: Budget;
  readonly seed: number;
  /** The most threads to use; 1 unless given. */
  readonly threads?: number;
  /** Called as each incumbent is found. */
  readonly onIncumbent?: (incumbent: Incumbent) => void;
}

export interface Solver {
  /** Throws `UnsupportedProblem` for a problem that it cannot take. */
  solve(problem: Problem, request: SolveRequest): Promise<Outcome>;
}

/** Offers solutions to the log. Its problem has at least one variable, none fixed, and no row that is plainly broken. */
export type Engine = (problem: Problem, request: SolveRequest, log: IncumbentLog) => Promise<Proof>;

/** Makes a solver of an engine, sparing it the degenerate problems. */
export function solverOf(engine: Engine): Solver {
  const inner: Solver = {
    async solve(problem, request) {
      const log = new IncumbentLog(problem, request.budget, request.onIncumbent);
      if (variableCount(problem) > 0) return log.outcome(await engine(problem, request, log));
      log.offer(new Float64Array());
      return log.outcome('optimal');
    },
  };
  return { solve: (problem, request) => solveWithFixings(inner, problem, new Map(), request) };
}

/** Solves what the fixings leave. The incumbents are points of `problem`; the status is the subproblem's. */
export async function solveWithFixings(
  solver: Solver,
  problem: Problem,
  fixings: Fixings,
  request: SolveRequest,
): Promise<Outcome> {
  const log = new IncumbentLog(problem, request.budget, request.onIncumbent);
  const restriction = restrict(problem, fixings);
  if (!restriction) return log.outcome('infeasible');
  const { status } = await solver.solve(restriction.subproblem, {
    ...request,
    onIncumbent: ({ x, time }) => log.offer(restriction.lift(x), time),
  });
  return log.outcome(status === 'feasible' || status === 'unknown' ? undefined : status);
}
