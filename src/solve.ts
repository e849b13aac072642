import { Budget, type Limits } from './control/budget.js';
import { InputError } from './files/input-error.js';
import type { BaselineName } from './heuristics/baseline-names.js';
import { BASELINES, solverFor } from './heuristics/baselines.js';
import { USUAL_FIX_RATIO } from './heuristics/diving.js';
import type { LossName } from './learning/loss-names.js';
import type { Model } from './learning/model.js';
import type { Outcome } from './problem/incumbents.js';
import type { Problem } from './problem/problem.js';
import type { SolverName } from './solvers/names.js';
import { loadSolver } from './solvers/registry.js';
import type { SolveRequest } from './solvers/solver.js';

export interface SolveSettings extends Omit<SolveRequest, 'budget'> {
  readonly solver: SolverName;
  /** The model's loss if there is a model, or else `solver`, unless given. */
  readonly method?: BaselineName | LossName;
  readonly model?: Model;
  readonly fixRatio?: number;
  readonly limits: Limits;
}

/** Solves one problem by any method. */
export async function solve(problem: Problem, settings: SolveSettings): Promise<Outcome> {
  const { model, method = model?.loss ?? 'solver', limits, seed, threads, onIncumbent } = settings;
  const solver = await loadSolver(solverFor(method, settings.solver));
  const fixRatio = settings.fixRatio ?? model?.fixRatio ?? USUAL_FIX_RATIO;
  const startClock = (): SolveRequest => ({ budget: new Budget(limits), seed, threads, onIncumbent });
  if (model) {
    if (method !== model.loss) throw new InputError(`the model is for the method "${model.loss}", not "${method}"`);
    const { diveOnPrediction, loadPredictor } = await import('./learning/prediction.js');
    return diveOnPrediction(problem, { predict: await loadPredictor(model), fixRatio, solver }, startClock());
  }
  if (!isBaseline(method)) throw new InputError(`the method "${method}" needs a model`);
  if (settings.fixRatio !== undefined && !BASELINES[method].usesFixRatio) {
    throw new InputError(`the method "${method}" has no fix ratio`);
  }
  return BASELINES[method].solve(problem, { solver, fixRatio }, startClock());
}

function isBaseline(method: string): method is BaselineName {
  return Object.hasOwn(BASELINES, method);
}
