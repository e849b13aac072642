import { probabilityOf } from '../learning/probability.js';
import type { Outcome } from '../problem/incumbents.js';
import { isPureBinary, withoutObjective, type Problem } from '../problem/problem.js';
import type { Fixings } from '../problem/restrict.js';
import { withinReach } from '../solvers/continuous/minimise.js';
import { LinearProgram } from '../solvers/highs/linear-program.js';
import { solveWithFixings, type Solver, type SolveRequest } from '../solvers/solver.js';
import { logFor, solveInto } from './common/log.js';
import { predictLogits } from './common/prediction.js';
import { consistentGuesses, rankByConfidence, shareOf, type Ranking } from './common/ranking.js';
import type { LearnedMethod } from './method.js';

/** Each wider subproblem has this many times the free binaries of the last. */
const WIDENING = 2;
/** Of the time that is left, the share for a solve that may never end by itself. */
const TIME_SHARE = 0.25;

export const solve: LearnedMethod = async (problem, settings, request) => {
  const logits = await predictLogits(problem, settings, request.budget);
  const ranking = rankByConfidence(problem, logits);
  const probabilities = Float64Array.from(logits, probabilityOf);
  return diveWithRepair(problem, ranking, settings.fixRatio, settings.solver, { ...request, probabilities });
};

/**
 * Diving that finds a solution wherever the solver would. It fixes in order of confidence, passing over what the rows
 * rule out, and then solves wider and wider subproblems, each from the best solution so far, up to the whole problem.
 */
export async function diveWithRepair(
  problem: Problem,
  ranking: Ranking,
  fixRatio: number,
  solver: Solver,
  request: SolveRequest,
): Promise<Outcome> {
  const { budget } = request;
  const log = logFor(problem, request);
  let count = shareOf(ranking, fixRatio);
  for (let subproblems = 1; ; subproblems++) {
    const best = log.best?.x;
    // Guesses that differ from the incumbent are freed, so that it is feasible in every later subproblem.
    const guesses = ranking.slice(0, count).filter(([variable, value]) => !best || best[variable] === value);
    const fixings = best ? new Map(guesses) : await feasibleFixings(problem, guesses, request);
    const isWhole = fixings.size === 0;
    // A complete solver may have all of the time, but only for a subproblem that is known to have a solution.
    const isFeasibilitySolve = !isWhole && !best && !solver.isLocal;
    const isTimeLimited = isFeasibilitySolve || (!isWhole && solver.isLocal);
    const target = isFeasibilitySolve ? withoutObjective(problem) : problem;
    const { status, bound, worst } = await solveInto(log, (asked) => solveWithFixings(solver, target, fixings, asked), {
      ...request,
      budget: isTimeLimited
        ? budget.portion({ seconds: TIME_SHARE * budget.remaining(), iterations: budget.iterations })
        : budget,
      start: best ?? request.start,
    });
    if (worst) log.offer(worst.x);
    const statistics = { subproblems };
    if (status === 'unbounded') return log.outcome({ proof: status, statistics });
    const proof = status === 'optimal' || status === 'infeasible' ? status : undefined;
    if (isWhole) return log.outcome({ proof, bound, statistics });
    if (budget.isSpent()) return log.outcome({ statistics });
    if (isFeasibilitySolve && log.best) continue;
    count = Math.max(0, ranking.length - WIDENING * Math.max(1, ranking.length - count));
  }
}

/** Of the guesses that survive propagation, the longest prefix that leaves the LP relaxation feasible. */
export async function feasibleFixings(problem: Problem, guesses: Ranking, { budget }: SolveRequest): Promise<Fixings> {
  const kept = consistentGuesses(problem, guesses);
  if (kept.length === 0 || (problem.rows.lower.length <= 1 && isPureBinary(problem))) return new Map(kept);
  const region = withinReach(problem);
  const isRelaxable = async (count: number): Promise<boolean> => {
    const lower = region.lower.slice();
    const upper = region.upper.slice();
    for (const [variable, value] of kept.slice(0, count)) {
      lower[variable] = value;
      upper[variable] = value;
    }
    const noCosts = new Float64Array(lower.length);
    const anyPoint = await LinearProgram.over({ ...region, lower, upper }, (lp) => lp.minimise(noCosts, budget));
    return anyPoint !== 'infeasible';
  };
  let good = 0;
  let bad = kept.length + 1;
  for (let count = kept.length; bad - good > 1; count = (good + bad) >> 1) {
    if (await isRelaxable(count)) good = count;
    else bad = count;
  }
  return new Map(kept.slice(0, good));
}
