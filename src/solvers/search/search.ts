import { Random } from '../../base/random.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import { presolve } from '../../problem/presolve/presolve.js';
import { binaryFormOf } from '../../problem/presolve/binary-form.js';
import { binariesOf, isPureBinary, type Problem } from '../../problem/problem.js';
import { chained, type Reformulation } from '../../problem/reformulation.js';
import { solveWithoutBinaries } from '../continuous/minimise.js';
import { Enumeration } from '../exact/enumeration.js';
import { requestThrough, solverOf, type Solver, type SolveRequest } from '../solver.js';
import { SearchContext } from './context.js';
import { CreditByRank, CreditByRate } from './credit.js';
import { enumerationStrategies, isEnumerable } from './enumeration.js';
import { offerQuickStart } from './mixed/quick-start.js';
import { mixedStrategies } from './mixed/strategies.js';
import type { Peers } from './peers.js';
import { rowUnits } from './binary/row-prices.js';
import { RowState } from './binary/row-state.js';
import { binaryStrategies } from './registry.js';
import { KINDS } from './tuning.js';
import { favouredBy, runStrategies, type ThreadPlace } from './scheduler.js';

export interface SearchRequest extends Pick<SolveRequest, 'budget' | 'seed' | 'start' | 'probabilities' | 'lateHints'> {
  /** Its place among threads that favour different strategies, and the threads with which it shares solutions. */
  readonly thread?: ThreadPlace;
  readonly peers?: Peers;
}

/** The built-in search, on one thread. */
export function searchSolver(place: Pick<SearchRequest, 'thread' | 'peers'> = {}): Solver {
  return solverOf(async (problem, request, log) => ({ proof: await search(problem, { ...request, ...place }, log) }));
}

/** The problem has at least one variable, and none that is fixed. */
async function search(problem: Problem, request: SearchRequest, log: IncumbentLog): Promise<Proof> {
  if (isPureBinary(problem)) {
    const form = isEnumerable(problem) ? undefined : binaryFormOf(problem);
    return form && form.problem !== problem ? searchThrough(form, request, log) : searchAsItIs(problem, request, log);
  }
  if (!problem.isBinary.includes(1)) return solveWithoutBinaries(problem, request.budget, log);
  if (!log.best) offerQuickStart(problem, request.budget, request.seed, log);
  const reduced = presolve(problem);
  if (!reduced) return log.best ? searchAsItIs(problem, request, log) : 'infeasible';
  const form =
    binariesOf(reduced.problem).length > KINDS.mostBinariesOfAProof ? binaryFormOf(reduced.problem) : undefined;
  return searchThrough(form ? chained(reduced, form) : reduced, request, log);
}

function searchThrough(reduced: Reformulation, request: SearchRequest, log: IncumbentLog): Promise<Proof> {
  const inner = log.through(reduced);
  if (log.best) inner.offer(reduced.project(log.best.x));
  return searchAsItIs(reduced.problem, { ...request, ...requestThrough(reduced, request) }, inner);
}

async function searchAsItIs(problem: Problem, request: SearchRequest, log: IncumbentLog): Promise<Proof> {
  const { budget, thread } = request;
  if (!problem.isBinary.includes(1)) return solveWithoutBinaries(problem, budget, log);
  const isBinary = isPureBinary(problem);
  if (isBinary && isEnumerable(problem)) return new Enumeration(problem, log).run();
  const context = new SearchContext(problem, new Random('search', request.seed), log, request, request.peers);
  if (isBinary) offerBlindSolution(context);
  const specs = [
    ...enumerationStrategies(context, budget),
    ...(isBinary ? binaryStrategies : mixedStrategies)(context, budget),
  ];
  return runStrategies(context, favouredBy(thread, specs), budget, isBinary ? new CreditByRank() : new CreditByRate());
}

/** Meets the rows in a random order, whatever the objective. It is a solution at once, and the poor one of Algorithm 1. */
function offerBlindSolution(context: SearchContext): void {
  const rows = new RowState(context.problem.rows, context.columns);
  const weight = rowUnits(context).map((unit) => 1 / unit);
  const { start, index, value } = context.columns;
  // Variables that take little of the rows tend to come first, which leaves room under a capacity.
  const order = Float64Array.from(rows.direction, (_, variable) => {
    let load = 0;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      load += Math.abs(value[entry]) * weight[index[entry]];
    return load ** 2 * context.random.next();
  });
  rows.mendInOrder(
    [...order.keys()].sort((a, b) => order[a] - order[b]),
    weight,
  );
  if (rows.brokenCount === 0) context.log.offer(rows.point());
}
