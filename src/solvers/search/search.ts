import { Random } from '../../base/random.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import { binaryFormOf } from '../../problem/presolve/binary-form.js';
import { presolve } from '../../problem/presolve/presolve.js';
import { binariesOf, isPureBinary, type Problem } from '../../problem/problem.js';
import { chained, type Reformulation } from '../../problem/reformulation.js';
import { isLarge } from '../../problem/sharing.js';
import { solveWithoutBinaries } from '../continuous/minimise.js';
import { Enumeration } from '../exact/enumeration.js';
import { requestThrough, solverOf, type Solver } from '../solver.js';
import { offerGreedyStart } from './binary/greedy-start.js';
import { SearchContext, type ContextRequest } from './context.js';
import { isEnumerable } from './enumeration.js';
import { offerQuickStart } from './mixed/quick-start.js';
import { offerFirstDives } from './model/first-dive.js';
import { isSelected, type SearchSettings } from './parameters.js';
import { favouredBy, portfolioFor } from './portfolio.js';
import { runPortfolio } from './scheduler.js';
import { SIZES } from './tuning.js';
import { recordTurn } from './turns.js';

const MODEL_DIVE = 'model-dive';

export interface SearchSetup extends Pick<ContextRequest, 'peers' | 'thread' | 'onTurn'> {
  readonly settings: SearchSettings;
}

interface SearchRequest extends SearchSetup, ContextRequest {
  readonly seed: number;
}

/** The built-in search, on one thread. */
export function searchSolver(setup: SearchSetup): Solver {
  return solverOf(async (problem, request, log) => ({ proof: await search(problem, { ...request, ...setup }, log) }));
}

/** The problem has at least one variable, and none that is fixed. */
async function search(problem: Problem, request: SearchRequest, log: IncumbentLog): Promise<Proof> {
  if (isPureBinary(problem)) {
    const form = isEnumerable(problem) ? undefined : binaryFormOf(problem);
    return form && form.problem !== problem ? searchThrough(form, request, log) : searchPresolved(request, log);
  }
  if (!problem.isBinary.includes(1)) return searchPresolved(request, log);
  const { guesser, settings } = request;
  if (guesser?.isDiving && isSelected(MODEL_DIVE, settings))
    await recordTurn(MODEL_DIVE, log, request, () =>
      offerFirstDives(guesser, request, settings.options?.[MODEL_DIVE] ?? {}, log),
    );
  if (!log.best) await offerQuickStart(problem, request, log);
  if (isLate(problem, request)) return undefined;
  const reduced = presolve(problem);
  if (!reduced) return log.best ? searchPresolved(request, log) : 'infeasible';
  const form = binariesOf(reduced.problem).length > SIZES.maxProvable ? binaryFormOf(reduced.problem) : undefined;
  return searchThrough(form ? chained(reduced, form) : reduced, request, log);
}

function searchThrough(reduced: Reformulation, request: SearchRequest, log: IncumbentLog): Promise<Proof> {
  const inner = log.through(reduced);
  if (log.best) inner.offer(reduced.project(log.best.x));
  return searchPresolved({ ...request, ...requestThrough(reduced, request) }, inner);
}

async function searchPresolved(request: SearchRequest, log: IncumbentLog): Promise<Proof> {
  const { problem } = log;
  const { budget, seed, settings, thread } = request;
  if (!problem.isBinary.includes(1)) return solveWithoutBinaries(problem, budget, log);
  const context = new SearchContext(log, new Random('search', seed), request);
  if (isPureBinary(problem)) {
    if (isEnumerable(problem) && isSelected('enumeration', settings))
      return context.recordTurn('enumeration', () => new Enumeration(problem, log).run());
    offerGreedyStart(context);
  }
  if (isLate(problem, request)) return undefined;
  const portfolio = portfolioFor(context, settings);
  return runPortfolio(context, thread ? favouredBy(thread, portfolio) : portfolio);
}

/** A small problem is set up however short the limit, as that takes no time and may show a fault in the settings. */
function isLate(problem: Problem, { budget }: SearchRequest): boolean {
  return isLarge(problem) && budget.remaining() === 0;
}
