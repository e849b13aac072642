import { Budget, type Limits } from '../base/budget.js';
import { InputError, oneOf } from '../base/input-error.js';
import { describeUnread } from '../base/unread.js';
import { isSkilled } from '../learning/memory/memory.js';
import { NO_MODEL, type Model } from '../learning/model.js';
import type { BackendChoice } from '../learning/network/backend-names.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { loadSolver } from '../solvers/registry.js';
import type { Solver, SolveRequest, SolverSettings } from '../solvers/solver.js';
import { StrategyTally, type StrategyReport } from '../solvers/strategy-tally.js';
import { loadMethod } from './call.js';
import { networkStrategyFor } from './common/network-strategy.js';
import {
  LEARNED_METHOD_NAMES,
  METHOD_NAMES,
  METHODS,
  type BaselineName,
  type LearnedMethodName,
  type MethodName,
} from './registry.js';
import { resolveSettings, type GivenSettings } from './settings.js';
import type { Start } from './start.js';
import { unreadByMethod } from './unread.js';

export interface SolveSettings
  extends GivenSettings, Pick<SolveRequest, 'onIncumbent' | 'onTurn'>, Pick<SolverSettings, 'onLog'> {
  /** A method that needs no model; `solver` unless given. */
  readonly method?: BaselineName;
  readonly model?: Model;
  readonly backend?: BackendChoice;
  /** The learned method. Unless given, it is the one that suits the model and the solver. */
  readonly strategy?: LearnedMethodName;
  readonly start?: Start;
  readonly limits: Limits;
  readonly cancellation?: Int32Array;
  /** Called when the clock starts. */
  readonly onStart?: () => void;
}

export interface TimedOutcome extends Outcome {
  /** How long the method ran, on the clock of its incumbents. */
  readonly seconds: number;
  readonly strategies: readonly StrategyReport[];
}

const WITHOUT_VOTES = 'the model remembers no instance like this one, so its network had no votes';

/** Solves one problem by any method. The clock starts once the method is loaded. */
export async function solve(problem: Problem, settings: SolveSettings): Promise<TimedOutcome> {
  const { limits, cancellation, seed, threads, onIncumbent, onTurn } = settings;
  const method = await prepareSolve(settings);
  const budget = new Budget(limits, cancellation);
  settings.onStart?.();
  const tally = new StrategyTally();
  const outcome = await method(problem, { budget, seed, threads, onIncumbent, onTurn, tally });
  return { ...outcome, seconds: budget.elapsed(), strategies: tally.reports };
}

/** Checks the settings, and loads all that a solve with them needs. */
export async function prepareSolve(settings: SolveSettings): Promise<Solver['solve']> {
  const { model, backend, start, onLog } = settings;
  const name = model ? (settings.strategy ?? (await strategyFor(model, settings))) : (settings.method ?? 'solver');
  const fault = conflictIn(settings) ?? unreadIn(settings, name);
  if (fault) throw new InputError(fault);
  const resolved = resolveSettings(name, settings, model);
  const solver = await loadSolver(resolved.solver, { ...resolved, onLog });
  const predictor =
    model && name !== NO_MODEL
      ? await (await import('../learning/predictor.js')).loadPredictor(model, backend)
      : undefined;
  const method = await loadMethod(resolved, { solver, predictor });
  const withNotice: Solver['solve'] = async (problem, request) => {
    const outcome = await method(problem, request);
    const notice = model && noticeOn(model, name, resolved.solver, () => predictor?.remembers(problem));
    return notice ? { ...outcome, notice } : outcome;
  };
  if (!start) return withNotice;
  const { solveFromStart } = await import('./start.js');
  return (problem, request) => solveFromStart(problem, start, withNotice, solver, request);
}

/** A given `fixRatio` or `steps` implies its strategy. Then comes what validated best, and then a safe default. */
export async function strategyFor(
  model: Model,
  { solver, fixRatio, steps }: Pick<SolveSettings, 'solver' | 'fixRatio' | 'steps'>,
): Promise<LearnedMethodName | typeof NO_MODEL> {
  if (fixRatio !== undefined) return 'repair';
  if (steps !== undefined) return 'stepwise';
  const validated = model.uses?.[solver]?.strategy;
  if (validated === NO_MODEL) return validated;
  if (validated !== undefined) {
    const known = LEARNED_METHOD_NAMES.find((name) => name === validated);
    if (!known) throw new InputError(`the model asks for the strategy "${validated}", which this release lacks`);
    return known;
  }
  if (model.memories?.some(isSkilled)) return 'recall';
  const { graph, expectedFeatures } = model.architecture;
  if (graph === 'bipartite') return 'hints';
  return networkStrategyFor({ suitsSteps: Boolean(expectedFeatures) }, await loadSolver(solver));
}

/** Why the model was not used as it usually is, if it was not. `recall` says so itself. */
function noticeOn(model: Model, method: MethodName, solver: string, isRemembered: () => unknown): string | undefined {
  if (method === NO_MODEL)
    return `the model was not used, as ${solver} did better without it on the validation instances`;
  const readsVotes = model.architecture.voteFeatures && model.memories && method !== 'recall';
  return readsVotes && !isRemembered() ? WITHOUT_VOTES : undefined;
}

function conflictIn({ model, method, strategy, backend }: SolveSettings): string | undefined {
  if (model && method) return `the method "${method}" uses no model; leave out one of the two`;
  if (model && strategy === 'recall' && !model.memories)
    return 'the model remembers no solutions, so it has nothing to recall; leave out the strategy, or name another';
  if (!model && backend) return 'a back end runs a model, and none is given';
  return !model && strategy ? `the strategy "${strategy}" needs a model` : undefined;
}

/** A setting that would be ignored is a mistake that the user wants to hear of. */
function unreadIn(settings: SolveSettings, method: MethodName): string | undefined {
  // The seed 0 is the default, and so may not have been given.
  const given: Record<string, unknown> = { ...settings, ...settings.limits, seed: settings.seed || undefined };
  const fault = unreadByMethod(method, settings).find(
    ({ name, isHarmless }) => !isHarmless && given[name.split('.')[0]] !== undefined,
  );
  const readers = METHOD_NAMES.filter((name) => fault && METHODS[name].options?.[fault.name]);
  return fault && describeUnread(fault) + (readers.length > 0 ? `; it is for ${oneOf(readers)}` : '');
}
