import type { Budget } from '../base/budget.js';
import type { Random } from '../base/random.js';
import { IncumbentLog, type Incumbent, type Outcome, type Verdict } from '../problem/incumbents.js';
import { withBits } from '../problem/integers/bits.js';
import { prepare } from '../problem/presolve/prepare.js';
import { wideRangeIn } from '../problem/presolve/ranges.js';
import { variableCount, type Problem } from '../problem/problem.js';
import { asReformulation, chained, type Reformulation } from '../problem/reformulation.js';
import { restrict, type Fixings } from '../problem/restrict.js';
import type { StrategyTally, TurnReport } from './strategy-tally.js';

export interface SolverSettings {
  /** The user's own, under the solver's names for them. They override ours. */
  readonly parameters?: Readonly<Record<string, string | number | boolean>>;
  /** One of those that the registry lists for the solver. */
  readonly formulation?: string;
  readonly onLog?: (line: string) => void;
}

export interface Hints {
  /** A warm start. It counts as the first incumbent if it is feasible. */
  readonly start?: Float64Array;
  /** For each binary, the chance that it is 1 in a good solution. The built-in search uses them. */
  readonly probabilities?: Float64Array;
}

/** A trained model, which the built-in search asks for guesses. */
export interface Guesser {
  /** Whether its network dives. Any other has only one guess to give, whatever the request says. */
  readonly isDiving: boolean;
  guess(request: GuessRequest): Hints & { readonly probabilities: Float64Array };
}

export interface GuessRequest {
  readonly steps: number;
  /** Whether it takes fewer steps if its first prediction is nearly sure. */
  readonly mayHurry?: boolean;
  /** The deviation of the noise on each logit. */
  readonly noise?: number;
  /** All logits are shifted, by what would change the number of ones by about this share. */
  readonly tilt?: number;
  /** This share of the binaries keep their values in the incumbent. They are drawn at random. */
  readonly keptShare?: number;
  readonly incumbent?: Float64Array;
  readonly random: Random;
  readonly budget: Budget;
}

export interface SolveRequest extends Hints {
  readonly budget: Budget;
  readonly seed: number;
  /** The most threads to use; 1 unless given. */
  readonly threads?: number;
  /** Only a local solver takes it, on its first thread. */
  readonly guesser?: Guesser;
  /** Called with each incumbent once it is checked. */
  readonly onIncumbent?: (incumbent: Incumbent) => void;
  /** Called with each solution in an external solver's pool, whether or not it was ever the best. */
  readonly onPooled?: (x: Float64Array) => void;
  /** The built-in search adds to it what each of its strategies did. */
  readonly tally?: StrategyTally;
  /** It also reports each turn as it ends. */
  readonly onTurn?: (report: TurnReport) => void;
}

export interface Solver {
  /** Throws `UnsupportedProblem` for a problem that it cannot take. */
  solve(problem: Problem, request: SolveRequest): Promise<Outcome>;
  /** Whether it goes on until its budget is spent, where a complete solver would end with a proof. */
  readonly isLocal?: boolean;
  /** The solver's own ways to do one job alone. `local` finds a local solution of a continuous problem. */
  readonly own?: Partial<Record<'rens' | 'undercover' | 'local', Solver>>;
}

/**
 * Offers solutions to the log. Its problem is scaled, and has at least one variable, none fixed, and no row that is
 * plainly broken.
 */
export type Engine = (problem: Problem, request: SolveRequest, log: IncumbentLog) => Promise<Verdict>;

/**
 * Makes a solver of an engine, and handles empty, plainly infeasible and badly scaled problems for it. The engine gets
 * integers as bits. One that takes them as they are passes `withIntegersShifted` for `rewriteIntegers`.
 */
export function solverOf(engine: Engine, rewriteIntegers: (problem: Problem) => Reformulation = withBits): Solver {
  return {
    async solve(original, outerRequest) {
      const outerLog = new IncumbentLog(original, outerRequest.budget, outerRequest.onIncumbent);
      const rewritten = rewriteIntegers(original);
      const ready = prepare(rewritten.problem);
      if (!ready) return outerLog.outcome({ proof: 'infeasible' });
      const prepared = chained(rewritten, ready);
      const { problem, lift, objectiveScale } = prepared;
      const log = outerLog.through(prepared);
      const request = requestThrough(prepared, outerRequest);
      const isEmpty = variableCount(problem) === 0;
      const start = isEmpty ? new Float64Array() : request.start;
      if (start) log.offer(start);
      const verdict: Verdict = isEmpty ? { proof: 'optimal' } : await engine(problem, request, log);
      const { worst } = log.outcome();
      if (worst) outerLog.offer(lift(worst.x));
      return outerLog.outcome({
        ...verdict,
        bound: verdict.bound === undefined ? undefined : verdict.bound * objectiveScale,
        warning: verdict.warning ?? wideRangeIn(problem),
      });
    },
  };
}

/** Solves what the fixings leave. The solutions are points of `problem`; status and bound are the subproblem's. */
export async function solveWithFixings(
  solver: Solver,
  problem: Problem,
  fixings: Fixings,
  request: SolveRequest,
): Promise<Outcome> {
  const restriction = restrict(problem, fixings);
  if (!restriction) return { status: 'infeasible', incumbents: [] };
  return solveThrough(solver, problem, asReformulation(restriction), request);
}

/** Solves a reformulation in the same units. The solutions are points of `problem`, and are checked there. */
export async function solveThrough(
  solver: Solver,
  problem: Problem,
  reformulation: Reformulation,
  request: SolveRequest,
): Promise<Outcome> {
  const { lift } = reformulation;
  const log = new IncumbentLog(problem, request.budget, request.onIncumbent);
  const outcome = await solver.solve(reformulation.problem, {
    ...requestThrough(reformulation, request),
    onIncumbent: ({ x, time }) => log.offer(lift(x), time),
  });
  // The solver may have withdrawn incumbents that were lower only by its tolerances.
  const best = outcome.incumbents.at(-1);
  if (best) log.correct(lift(best.x));
  if (outcome.worst) log.offer(lift(outcome.worst.x));
  return { ...log.outcome(verdictOf(outcome)), ...(outcome.notice && { notice: outcome.notice }) };
}

/** The request with its points in terms of the reformulated problem. Incumbents are left to that problem's log. */
export function requestThrough({ lift, project }: Reformulation, request: SolveRequest): SolveRequest {
  const { start, probabilities, guesser, onPooled } = request;
  return {
    ...request,
    start: start && project(start),
    probabilities: probabilities && project(probabilities),
    guesser: guesser && {
      isDiving: guesser.isDiving,
      guess({ incumbent, ...rest }) {
        const hints = guesser.guess({ ...rest, incumbent: incumbent && lift(incumbent) });
        return { start: hints.start && project(hints.start), probabilities: project(hints.probabilities) };
      },
    },
    onIncumbent: undefined,
    onPooled: onPooled && ((x): void => onPooled(lift(x))),
  };
}

export function verdictOf({ status, bound, statistics, warning }: Outcome): Verdict {
  return { proof: status === 'feasible' || status === 'unknown' ? undefined : status, bound, statistics, warning };
}
