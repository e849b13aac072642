import type { Predictor } from '../learning/predictor.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { Solver, SolveRequest } from '../solvers/solver.js';
import type { TimedRelaxation } from './common/relaxation.js';

export const DEFAULT_FIX_RATIO = 0.7;
export const DEFAULT_STEPS = 20;

/** What every method gets. One that has no option `fixRatio` or `steps` may still hand them to another method. */
export interface MethodSettings {
  readonly solver: Solver;
  readonly fixRatio: number;
  readonly steps: number;
  readonly relaxation?: TimedRelaxation;
}

export interface LearnedSettings extends MethodSettings {
  readonly predictor: Predictor;
}

/** The clock of the request's budget is already running. */
export type Method<Settings> = (problem: Problem, settings: Settings, request: SolveRequest) => Promise<Outcome>;

/** A way to solve that needs no model. `Option` names the options that it reads, which its registry line declares. */
export type Baseline<Option extends string = never> = Method<MethodSettings & Record<Option, number>>;

/** A way to solve with a model. Users choose one by the option `strategy`. */
export type LearnedMethod<Option extends string = never> = Method<LearnedSettings & Record<Option, number>>;
