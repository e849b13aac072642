import { Random } from '../base/random.js';
import { subjectOf } from '../learning/memory/matching.js';
import { distinctInstances, neighboursIn, solutionOf } from '../learning/memory/neighbours.js';
import { votesOf } from '../learning/memory/votes.js';
import type { Predictor } from '../learning/predictor.js';
import { probabilityOf } from '../learning/probability.js';
import { membersOf } from '../problem/algebra/sparse.js';
import { activityAt } from '../problem/evaluate.js';
import { rowTolerance } from '../problem/feasibility.js';
import type { IncumbentLog, Outcome } from '../problem/incumbents.js';
import { binariesOf, isPureBinary, rowCount, variableCount, type Problem } from '../problem/problem.js';
import { completeContinuous } from '../solvers/continuous/complete.js';
import { effortWithin } from '../solvers/rounding/relaxer.js';
import { roundedByPropagation } from '../solvers/rounding/rounding.js';
import { repairedHint } from '../solvers/search/mixed/quick-start.js';
import { createSolver as createSearch } from '../solvers/search/solver.js';
import { solveWithFixings, verdictOf, type Solver, type SolveRequest } from '../solvers/solver.js';
import { guesserOf } from './common/guesser.js';
import { logFor, solveInto } from './common/log.js';
import { networkStrategyFor } from './common/network-strategy.js';
import { consistentGuesses } from './common/ranking.js';
import * as hints from './hints.js';
import type { LearnedMethod } from './method.js';
import * as repair from './repair.js';
import * as stepwise from './stepwise.js';

/** At most `most` of the nearest solutions are tried. That ends once `enough` are feasible, or one is and the time is up. */
const TRIES = { most: 30, enough: 3, timeShare: 0.25, iterationsToComplete: 100 };
/** The nearest solutions that vote, the steps of the dive that completes their votes, and the share of the time for it. */
const VOTES = { voters: 5, steps: 3, timeShare: 0.25 };
/** For each repair, how many neighbours must agree on a binary to fix it. More leave a larger subproblem, with better solutions. */
const CONSENSUS_SIZES = [5, 20];
/** A repair's moves for each variable and row, and its share of the time that is left. */
const REPAIR = { moves: 5, timeShare: 0.1 };
/** With more of the binaries free, a repair is no quicker than the solver on the whole problem. */
const MOST_FREE_SHARE = 0.6;

const NETWORK_METHODS = { hints, repair, stepwise };

/** Starts from the nearest remembered solutions, searches the binaries on which they differ, and warm-starts the solver. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const { predictor, solver } = settings;
  const neighbours = neighboursIn(predictor.memories, subjectOf(problem));
  if (!neighbours) return withNetwork(problem, settings, request);
  const { budget } = request;
  const log = logFor(problem, request);
  const nearest = distinctInstances(neighbours, TRIES.most);
  const pointOf = (instance: number): Float64Array => solutionOf(neighbours, instance);
  const offerVotes = (): Promise<void> =>
    offerCompletedVotes(votesOf(neighbours, nearest.slice(0, VOTES.voters)), predictor, log, request);
  if (predictor.dive) await offerVotes();
  await tryEach(problem, nearest, pointOf, log, request);
  if (!log.best && !predictor.dive) await offerVotes();
  const sizes = new Set(CONSENSUS_SIZES.map((size) => Math.min(size, nearest.length)));
  // The built-in search repairs whatever the solver, as starting another would take longer than the repair.
  const search = solver.isLocal ? solver : createSearch({});
  for (const size of sizes)
    if (!budget.isSpent()) await repairAround(problem, nearest.slice(0, size).map(pointOf), search, log, request);
  if (budget.isSpent()) return log.outcome();
  const guesser = predictor.dive && solver.isLocal ? guesserOf(problem, predictor) : undefined;
  const warm = { ...request, start: log.best?.x ?? request.start, guesser };
  return log.outcome(verdictOf(await solveInto(log, (asked) => solver.solve(problem, asked), warm)));
};

/** The network decides the binaries that the memory lacks. One that dives also decides those on which the votes differ. */
async function offerCompletedVotes(
  votes: Float64Array,
  predictor: Predictor,
  log: IncumbentLog,
  { budget, seed }: SolveRequest,
): Promise<void> {
  const { problem } = log;
  const random = new Random('recall', seed);
  const given = votes.map((vote) => (vote === 0 || vote === 1 ? vote : NaN));
  const logits = !predictor.dive && votes.includes(0.5) ? predictor.logits(problem) : undefined;
  const guess =
    predictor.dive?.(problem, { steps: VOTES.steps, given, random, budget }) ??
    votes.map((vote, k) => (logits && vote === 0.5 ? probabilityOf(logits[k]) : vote));
  const x = isPureBinary(problem)
    ? roundedByPropagation(problem, guess, random)
    : await repairedHint(problem, guess, random, effortWithin(budget, VOTES.timeShare));
  if (x) log.offer(x);
}

async function withNetwork(...[problem, settings, request]: Parameters<LearnedMethod>): Promise<Outcome> {
  const { predictor, solver } = settings;
  const strategy = networkStrategyFor(predictor, solver);
  const reason = predictor.memories.length > 0 ? 'remembers no instance like this one' : 'remembers no solutions';
  const outcome = await NETWORK_METHODS[strategy].solve(problem, settings, request);
  return { ...outcome, notice: `the model ${reason}, so its network was used, with the strategy ${strategy}` };
}

async function tryEach(
  problem: Problem,
  instances: readonly number[],
  pointOf: (instance: number) => Float64Array,
  log: IncumbentLog,
  { budget }: SolveRequest,
): Promise<void> {
  if (isPureBinary(problem)) return instances.forEach((instance) => log.offer(pointOf(instance)));
  const meetsBinaryRows = binaryRowCheck(problem);
  const share = budget.portion({ seconds: TRIES.timeShare * budget.remaining() });
  let feasible = 0;
  for (const instance of instances) {
    if (feasible === TRIES.enough || (feasible > 0 ? share : budget).isSpent()) return;
    const point = pointOf(instance);
    if (point.includes(NaN) || !meetsBinaryRows(point)) continue;
    const x = await completeContinuous(problem, point, budget.portion({ iterations: TRIES.iterationsToComplete }));
    if (typeof x === 'string') continue;
    log.offer(x);
    feasible++;
  }
}

/** Checks the rows that hold only binaries, which rejects a point far sooner than solving for its continuous values. */
function binaryRowCheck(problem: Problem): (x: Float64Array) => boolean {
  const { lower, upper } = problem.rows;
  const rows = [...lower.keys()].filter((row) => membersOf(problem.rows, row).every((k) => problem.isBinary[k]));
  return (x) =>
    rows.every((row) => {
      const sum = activityAt(problem, row, x);
      return Math.max(lower[row] - sum, sum - upper[row]) <= rowTolerance(problem, row);
    });
}

/** Fixes the binaries on which the neighbours' solutions agree, and searches the rest briefly. */
async function repairAround(
  problem: Problem,
  solutions: readonly Float64Array[],
  search: Solver,
  log: IncumbentLog,
  request: SolveRequest,
): Promise<void> {
  const start = log.best?.x;
  const binaries = binariesOf(problem);
  const voters = start ? [start, ...solutions] : solutions;
  const agreed = binaries.filter((k) => voters.every((x) => x[k] === voters[0][k]));
  const guesses = agreed.map((k) => [k, voters[0][k]] as const);
  const fixings = new Map(start ? guesses : consistentGuesses(problem, guesses));
  if (fixings.size < (1 - MOST_FREE_SHARE) * binaries.length) return;
  const budget = request.budget.portion({
    seconds: REPAIR.timeShare * request.budget.remaining(),
    iterations: REPAIR.moves * (variableCount(problem) + rowCount(problem)),
  });
  const limited = { ...request, budget, start, threads: 1 };
  await solveInto(log, (asked) => solveWithFixings(search, problem, fixings, asked), limited);
}
