import { distinctInstances, neighboursIn, solutionOf } from '../learning/memory/neighbours.js';
import { membersOf } from '../problem/algebra/sparse.js';
import { activityAt } from '../problem/evaluate.js';
import { rowTolerance } from '../problem/feasibility.js';
import type { IncumbentLog, Outcome } from '../problem/incumbents.js';
import { binariesOf, isPureBinary, rowCount, variableCount, type Problem } from '../problem/problem.js';
import { completeContinuous } from '../solvers/continuous/complete.js';
import { createSolver as createSearch } from '../solvers/search/solver.js';
import { solveWithFixings, verdictOf, type Solver, type SolveRequest } from '../solvers/solver.js';
import { logFor, solveInto } from './common/log.js';
import { networkStrategyFor } from './common/network-strategy.js';
import { consistentGuesses } from './common/ranking.js';
import * as hints from './hints.js';
import type { LearnedMethod } from './method.js';
import * as repair from './repair.js';
import * as stepwise from './stepwise.js';

/** At most `most` of the nearest solutions are tried. That ends once `enough` are feasible, or one is and the time is up. */
const TRIES = { most: 30, enough: 3, timeShare: 0.25, iterationsToComplete: 100 };
/** For each repair, how many neighbours must agree on a binary to fix it. More leave a larger subproblem, with better solutions. */
const CONSENSUS_SIZES = [5, 20];
/** A repair's moves for each variable and row, and its share of the time that is left. */
const REPAIR = { moves: 5, timeShare: 0.1 };
/** With more of the binaries free, a repair is no quicker than the solver on the whole problem. */
const MOST_FREE_SHARE = 0.6;

const NETWORK_METHODS = { hints, repair, stepwise };

/** Tries the nearest remembered solutions, searches the binaries on which they differ, and warm-starts the solver. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const neighbours = neighboursIn(settings.predictor.memories, problem);
  if (!neighbours) return withNetwork(problem, settings, request);
  const { budget } = request;
  const log = logFor(problem, request);
  const nearest = distinctInstances(neighbours, TRIES.most);
  const pointOf = (instance: number): Float64Array => solutionOf(neighbours, instance, problem);
  await tryEach(problem, nearest, pointOf, log, request);
  const sizes = new Set(CONSENSUS_SIZES.map((size) => Math.min(size, nearest.length)));
  // The built-in search repairs whatever the solver, as starting another would take longer than the repair.
  const search = settings.solver.isLocal ? settings.solver : createSearch({});
  for (const size of sizes)
    if (!budget.isSpent()) await repairAround(problem, nearest.slice(0, size).map(pointOf), search, log, request);
  if (budget.isSpent()) return log.outcome();
  const start = log.best?.x ?? request.start;
  const outcome = await solveInto(log, (asked) => settings.solver.solve(problem, asked), { ...request, start });
  return log.outcome(verdictOf(outcome));
};

async function withNetwork(...[problem, settings, request]: Parameters<LearnedMethod>): Promise<Outcome> {
  const { predictor, solver } = settings;
  const strategy = networkStrategyFor(predictor, solver);
  const reason =
    predictor.memories.length > 0 ? 'remembers no instance with just these variables' : 'remembers no solutions';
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
    if (!meetsBinaryRows(point)) continue;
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
