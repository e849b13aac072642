import type { Predictor } from '../learning/predictor.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { Solver, SolveRequest } from '../solvers/solver.js';
import type { TimedRelaxation } from './common/relaxation.js';

export const DEFAULT_FIX_RATIO = 0.7;
export const DEFAULT_RADIUS = 0.05;

export interface MethodSettings {
  readonly solver: Solver;
  /** The share of the binaries to fix. */
  readonly fixRatio: number;
  readonly relaxation?: TimedRelaxation;
}

export interface LearnedSettings extends MethodSettings {
  readonly predictor: Predictor;
  /** The share of the guesses that may be overturned. */
  readonly radius: number;
}

/** A way to solve that needs no model. The clock of the request's budget is already running. */
export type Baseline = (problem: Problem, settings: MethodSettings, request: SolveRequest) => Promise<Outcome>;

/** A way to solve with a model. Users choose one by the option `strategy`. */
export type LearnedMethod = (problem: Problem, settings: LearnedSettings, request: SolveRequest) => Promise<Outcome>;
