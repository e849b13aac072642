import type { Predictor } from '../learning/predictor.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { Solver, SolveRequest } from '../solvers/solver.js';
import type { TimedRelaxation } from './common/relaxation.js';

export const DEFAULT_FIX_RATIO = 0.7;
export const DEFAULT_RADIUS = 0.05;
export const DEFAULT_STEPS = 20;
export const DEFAULT_LOOKAHEAD = 1;

export interface MethodSettings {
  readonly solver: Solver;
  /** The share of the binaries to fix. */
  readonly fixRatio: number;
  /** The predictions of one dive. */
  readonly steps: number;
  readonly relaxation?: TimedRelaxation;
}

export interface LearnedSettings extends MethodSettings {
  readonly predictor: Predictor;
  /** The share of the guesses that may be overturned. */
  readonly radius: number;
}

export interface BaselineSettings extends MethodSettings {
  /** How much the products with variables that are still free count in an expected cost. */
  readonly lookahead: number;
}

/** A way to solve that needs no model. The clock of the request's budget is already running. */
export type Baseline = (problem: Problem, settings: BaselineSettings, request: SolveRequest) => Promise<Outcome>;

/** A way to solve with a model. Users choose one by the option `strategy`. */
export type LearnedMethod = (problem: Problem, settings: LearnedSettings, request: SolveRequest) => Promise<Outcome>;
