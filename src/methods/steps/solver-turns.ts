import type { Random } from '../../base/random.js';
import type { IncumbentLog, Verdict } from '../../problem/incumbents.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import type { Fixings } from '../../problem/restrict.js';
import { UnsupportedProblem } from '../../problem/unsupported.js';
import { solveWithFixings, verdictOf, type Solver, type SolveRequest } from '../../solvers/solver.js';
import { SOLVER_TURNS } from './tuning.js';

/** Gives the solver parts of the best solution, as large as it can finish. */
export class SolverTurns {
  /** How many binaries its next part should leave free. */
  size: number = SOLVER_TURNS.firstSize;
  /** How many dives in a row must fail before its next turn. */
  patience: number = SOLVER_TURNS.patience;
  count = 0;
  /** Why the solver cannot take this problem. The dives then go on without it. */
  refusal?: string;
  private readonly binaries: number;

  constructor(
    private readonly problem: Problem,
    private readonly solver: Solver,
    private readonly request: SolveRequest,
    private readonly log: IncumbentLog,
  ) {
    this.binaries = binariesOf(problem).length;
  }

  /** Gives a verdict if it holds for the whole problem. */
  async take(fixings: Fixings | undefined, random: Random): Promise<Verdict | undefined> {
    const { problem, solver, request, log } = this;
    const { budget } = request;
    if (!fixings || this.refusal || budget.isSpent()) return undefined;
    this.count++;
    const isWhole = this.size >= this.binaries;
    const before = log.best;
    try {
      const outcome = await solveWithFixings(solver, problem, isWhole ? new Map() : fixings, {
        ...request,
        budget: budget.portion({ seconds: SOLVER_TURNS.timeShare * budget.seconds, iterations: budget.iterations }),
        seed: random.seed(),
        start: before?.x,
        onIncumbent: ({ x, time }) => log.offer(x, time),
      });
      const isFinished = outcome.status === 'optimal';
      if (outcome.status === 'unbounded' || (isWhole && isFinished)) return verdictOf(outcome);
      if (!isFinished && log.best === before) this.patience *= 2;
      // A local search never finishes, and loses little by a larger part.
      const size = this.size * (isFinished || solver.isLocal ? 2 : 0.5);
      this.size = Math.min(this.binaries, Math.max(SOLVER_TURNS.minSize, Math.round(size)));
    } catch (error) {
      if (!(error instanceof UnsupportedProblem)) throw error;
      this.refusal = error.message;
    }
    return undefined;
  }
}
