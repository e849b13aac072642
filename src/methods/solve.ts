import { Budget, type Limits } from '../base/budget.js';
import { InputError, oneOf } from '../base/input-error.js';
import type { Model } from '../learning/model.js';
import type { BackendChoice } from '../learning/network/backend-names.js';
import type { LossName } from '../learning/training/loss-names.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { loadSolver, SOLVER_NAMES, SOLVERS, type SolverName } from '../solvers/registry.js';
import type { SolveRequest, SolverSettings } from '../solvers/solver.js';
import { DEFAULT_FIX_RATIO, DEFAULT_RADIUS } from './method.js';
import {
  BASELINE_NAMES,
  LEARNED_METHOD_NAMES,
  METHODS,
  type BaselineName,
  type LearnedMethodName,
} from './registry.js';

export interface SolveSettings extends Omit<SolveRequest, 'budget' | 'probabilities' | 'onPooled'>, SolverSettings {
  readonly solver: SolverName;
  /** A baseline, `solver` unless given. With a model it may only repeat the model's loss. */
  readonly method?: BaselineName | LossName;
  readonly model?: Model;
  readonly backend?: BackendChoice;
  /** The learned method, `repair` unless given. */
  readonly strategy?: LearnedMethodName;
  readonly fixRatio?: number;
  readonly radius?: number;
  readonly limits: Limits;
  readonly cancellation?: Int32Array;
}

export interface TimedOutcome extends Outcome {
  /** How long the method ran, on the clock of its incumbents. */
  readonly seconds: number;
}

/** A method with all that it needs loaded. */
type ReadyMethod = (problem: Problem, request: SolveRequest) => Promise<Outcome>;

/** Solves one problem by any method. The clock starts once the method is loaded. */
export async function solve(problem: Problem, settings: SolveSettings): Promise<TimedOutcome> {
  const { model, limits, cancellation, seed, threads, start, onIncumbent } = settings;
  const fault = conflictIn(settings);
  if (fault) throw new InputError(fault);
  const method = model ? await loadLearnedMethod(model, settings) : await loadBaseline(settings);
  const budget = new Budget(limits, cancellation);
  const outcome = await method(problem, { budget, seed, threads, start, onIncumbent });
  return { ...outcome, seconds: budget.elapsed() };
}

async function loadBaseline(settings: SolveSettings): Promise<ReadyMethod> {
  const { method = 'solver', fixRatio = DEFAULT_FIX_RATIO } = settings;
  const entry = METHODS[method as BaselineName];
  const solver = await loadSolver(entry.solver ?? settings.solver, settings);
  const baseline = await entry.load();
  return (problem, request) => baseline.solve(problem, { solver, fixRatio }, request);
}

async function loadLearnedMethod(model: Model, settings: SolveSettings): Promise<ReadyMethod> {
  const { radius = DEFAULT_RADIUS, fixRatio = model.fixRatio ?? DEFAULT_FIX_RATIO } = settings;
  const entry = METHODS[settings.strategy ?? 'repair'];
  const solver = await loadSolver(entry.solver ?? settings.solver, settings);
  const learned = await entry.load();
  const { loadPredictor } = await import('../learning/predictor.js');
  const predictor = await loadPredictor(model, settings.backend);
  return (problem, request) => learned.solve(problem, { predictor, solver, fixRatio, radius }, request);
}

/** A setting that would be ignored is a mistake that the user wants to hear of. */
function conflictIn(settings: SolveSettings): string | undefined {
  const { model, solver, strategy, fixRatio, radius, formulation, backend } = settings;
  const method = settings.method ?? model?.loss ?? 'solver';
  if (formulation && !SOLVERS[solver].formulations)
    return `only the solver ${quoted(SOLVER_NAMES.filter((name) => SOLVERS[name].formulations))} has formulations`;
  if (radius !== undefined && !(strategy && METHODS[strategy].usesRadius))
    return `only the strategy ${quoted(LEARNED_METHOD_NAMES.filter((name) => METHODS[name].usesRadius))} has a radius`;
  if (model) return method === model.loss ? undefined : `the model is for the method "${model.loss}", not "${method}"`;
  const baseline = BASELINE_NAMES.find((name) => name === method);
  if (!baseline) return `the method "${method}" needs a model`;
  if (backend) return 'a back end runs a model, and none is given';
  if (strategy) return `the strategy "${strategy}" needs a model`;
  if (fixRatio !== undefined && !METHODS[baseline].usesFixRatio) return `the method "${method}" has no fix ratio`;
  return undefined;
}

function quoted(names: readonly string[]): string {
  return oneOf(names.map((name) => `"${name}"`));
}
