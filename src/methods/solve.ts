import { Budget, type Limits } from '../base/budget.js';
import { InputError, oneOf } from '../base/input-error.js';
import { describeUnread } from '../base/unread.js';
import { placesIn } from '../learning/memory/matching.js';
import { isSkilled } from '../learning/memory/memory.js';
import { NO_MODEL, type Model } from '../learning/model.js';
import type { BackendChoice } from '../learning/network/backend-names.js';
import type { LossName } from '../learning/training/loss-names.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { loadSolver, type SolverName } from '../solvers/registry.js';
import type { Solver, SolveRequest, SolverSettings } from '../solvers/solver.js';
import { networkStrategyFor } from './common/network-strategy.js';
import { DEFAULT_FIX_RATIO, DEFAULT_LOOKAHEAD, DEFAULT_RADIUS, DEFAULT_STEPS } from './method.js';
import {
  BASELINE_NAMES,
  LEARNED_METHOD_NAMES,
  METHODS,
  type BaselineName,
  type LearnedMethodName,
  type MethodName,
} from './registry.js';
import type { Start } from './start.js';
import { unreadByMethod } from './unread.js';
import { withValidated } from './validated-settings.js';

export interface SolveSettings
  extends Omit<SolveRequest, 'budget' | 'start' | 'probabilities' | 'onPooled'>, SolverSettings {
  readonly solver: SolverName;
  /** A baseline, `solver` unless given. With a model it may only repeat the model's loss. */
  readonly method?: BaselineName | LossName;
  readonly model?: Model;
  readonly backend?: BackendChoice;
  /** The learned method. Unless given, it is the one that suits the model and the solver. */
  readonly strategy?: LearnedMethodName;
  readonly fixRatio?: number;
  readonly radius?: number;
  readonly steps?: number;
  readonly start?: Start;
  readonly limits: Limits;
  readonly cancellation?: Int32Array;
}

export interface TimedOutcome extends Outcome {
  /** How long the method ran, on the clock of its incumbents. */
  readonly seconds: number;
}

const WITHOUT_VOTES = 'the model remembers no instance with just these variables, so its network had no votes';

/** A method with all that it needs loaded. */
type ReadyMethod = (problem: Problem, request: SolveRequest) => Promise<Outcome>;

/** Solves one problem by any method. The clock starts once the method is loaded. */
export async function solve(problem: Problem, settings: SolveSettings): Promise<TimedOutcome> {
  const { limits, cancellation, seed, threads, start, onIncumbent } = settings;
  const plain = await loadMethod(settings);
  const method = start ? await startingFrom(start, plain, settings) : plain;
  const budget = new Budget(limits, cancellation);
  const outcome = await method(problem, { budget, seed, threads, onIncumbent });
  return { ...outcome, seconds: budget.elapsed() };
}

async function startingFrom(start: Start, method: ReadyMethod, settings: SolveSettings): Promise<ReadyMethod> {
  const { solveFromStart } = await import('./start.js');
  const solver = await loadSolver(settings.solver, settings);
  return (problem, request) => solveFromStart(problem, start, method, solver, request);
}

export async function loadMethod(settings: SolveSettings): Promise<ReadyMethod> {
  const fault = conflictIn(settings);
  if (fault) throw new InputError(fault);
  return settings.model ? loadLearnedMethod(settings.model, settings) : loadBaseline(settings);
}

async function loadBaseline(settings: SolveSettings): Promise<ReadyMethod> {
  const { method = 'solver', fixRatio = DEFAULT_FIX_RATIO, steps = DEFAULT_STEPS } = settings;
  const entry = METHODS[method as BaselineName];
  const solver = await loadSolver(entry.solver ?? settings.solver, settings);
  const baseline = await entry.load();
  return (problem, request) =>
    baseline.solve(problem, { solver, fixRatio, steps, lookahead: DEFAULT_LOOKAHEAD }, request);
}

async function loadLearnedMethod(model: Model, settings: SolveSettings): Promise<ReadyMethod> {
  const validated = model.uses?.[settings.solver];
  const plain = await loadSolver(settings.solver, settings);
  const strategy = settings.strategy ?? strategyFor(model, plain, settings);
  const use = validated?.strategy === strategy ? validated : undefined;
  const asked = use ? await loadSolver(settings.solver, withValidated(settings, use)) : plain;
  if (strategy === NO_MODEL) {
    const notice = `the model was not used, as ${settings.solver} did better without it on the validation instances`;
    return async (problem, request) => ({ ...(await asked.solve(problem, request)), notice });
  }
  const {
    radius = use?.radius ?? DEFAULT_RADIUS,
    fixRatio = use?.fixRatio ?? model.fixRatio ?? DEFAULT_FIX_RATIO,
    steps = use?.steps ?? DEFAULT_STEPS,
  } = settings;
  const entry = METHODS[strategy];
  const solver = entry.solver ? await loadSolver(entry.solver, settings) : asked;
  const learned = await entry.load();
  const { loadPredictor } = await import('../learning/predictor.js');
  const predictor = await loadPredictor(model, settings.backend);
  return async (problem, request) => {
    const outcome = await learned.solve(problem, { predictor, solver, fixRatio, radius, steps }, request);
    const readsVotes = model.architecture.voteFeatures && strategy !== 'recall';
    const lacksVotes = readsVotes && !predictor.memories.some((memory) => placesIn(memory, problem));
    return lacksVotes ? { ...outcome, notice: WITHOUT_VOTES } : outcome;
  };
}

/** A number that the user gives names its strategy. Then comes what validated best, and then what cannot hurt. */
export function strategyFor(
  model: Model,
  solver: Solver,
  settings: Pick<SolveSettings, 'solver' | 'fixRatio' | 'steps'>,
): LearnedMethodName | typeof NO_MODEL {
  if (settings.fixRatio !== undefined) return 'repair';
  if (settings.steps !== undefined) return 'stepwise';
  const validated = model.uses?.[settings.solver]?.strategy;
  if (validated === NO_MODEL) return validated;
  if (validated !== undefined) {
    const known = LEARNED_METHOD_NAMES.find((name) => name === validated);
    if (!known) throw new InputError(`the model asks for the strategy "${validated}", which this release lacks`);
    return known;
  }
  if (model.memories?.some(isSkilled)) return 'recall';
  return networkStrategyFor({ suitsSteps: Boolean(model.architecture.expectedFeatures) }, solver);
}

/** A setting that would be ignored is a mistake that the user wants to hear of. */
function conflictIn(settings: SolveSettings): string | undefined {
  const { model, strategy, fixRatio, radius, backend } = settings;
  const method = settings.method ?? model?.loss ?? 'solver';
  if (radius !== undefined && !(strategy && METHODS[strategy].usesRadius))
    return `only the strategy ${quoted(LEARNED_METHOD_NAMES.filter((name) => METHODS[name].usesRadius))} has a radius`;
  if (model && method !== model.loss) return `the model is for the method "${model.loss}", not "${method}"`;
  if (model && strategy === 'recall' && !model.memories)
    return 'the model remembers no solutions, so it has nothing to recall; leave out the strategy, or name another';
  if (model) return unreadBy(strategy ?? (fixRatio === undefined ? 'stepwise' : 'repair'), settings);
  const baseline = BASELINE_NAMES.find((name) => name === method);
  if (!baseline) return `the method "${method}" needs a model`;
  if (backend) return 'a back end runs a model, and none is given';
  if (strategy) return `the strategy "${strategy}" needs a model`;
  return unreadBy(baseline, settings);
}

function unreadBy(method: MethodName, settings: SolveSettings): string | undefined {
  // The seed 0 is the default, and so may not have been given.
  const given: Record<string, unknown> = { ...settings, ...settings.limits, seed: settings.seed || undefined };
  const fault = unreadByMethod(method, settings).find(
    ({ name, isHarmless }) => !isHarmless && given[name.split('.')[0]] !== undefined,
  );
  return fault && describeUnread(fault);
}

function quoted(names: readonly string[]): string {
  return oneOf(names.map((name) => `"${name}"`));
}
