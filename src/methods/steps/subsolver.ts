import type { Random } from '../../base/random.js';
import type { IncumbentLog, Solution, Verdict } from '../../problem/incumbents.js';
import { UnsupportedProblem } from '../../problem/unsupported.js';
import { fixingsOutside, type Subsolver, type WindowResult } from '../../solvers/lns.js';
import { solveWithFixings, verdictOf, type Solver, type SolveRequest } from '../../solvers/solver.js';
import { solveInto } from '../common/log.js';
import { SOLVER_TURNS } from './tuning.js';

export interface SolverResult extends WindowResult {
  /** Given if it holds for the whole problem. */
  readonly verdict?: Verdict;
  /** Whether the solver neither finished nor improved the incumbent. */
  readonly hasStalled?: boolean;
  /** Why the solver cannot take this problem. */
  readonly refusal?: string;
}

/** Any solver, on windows around the log's incumbent. */
export function subsolverOf(
  solver: Solver,
  request: SolveRequest,
  log: IncumbentLog,
  random: Random,
): Subsolver<SolverResult> {
  const { problem } = log;
  const { budget } = request;
  return async (window) => {
    const before = log.best as Solution;
    const fixings = fixingsOutside(problem, window, before.x);
    try {
      const outcome = await solveInto(log, (asked) => solveWithFixings(solver, problem, fixings, asked), {
        ...request,
        budget: budget.portion({ seconds: SOLVER_TURNS.timeShare * budget.seconds, iterations: budget.iterations }),
        seed: random.seed(),
        start: before.x,
      });
      const isOptimal = outcome.status === 'optimal';
      return {
        // A local search never finishes, and loses little by a larger window.
        isSolved: isOptimal || solver.isLocal === true,
        verdict: outcome.status === 'unbounded' || (isOptimal && fixings.size === 0) ? verdictOf(outcome) : undefined,
        hasStalled: !isOptimal && log.best === before,
      };
    } catch (error) {
      if (!(error instanceof UnsupportedProblem)) throw error;
      return { isSolved: false, refusal: error.message };
    }
  };
}
