import { Budget, type Limits } from '../base/budget.js';
import { InputError } from '../base/input-error.js';
import type { Model } from '../learning/model.js';
import type { BackendChoice } from '../learning/network/backend-names.js';
import type { LossName } from '../learning/training/loss-names.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { SolverName } from '../solvers/names.js';
import { loadSolver } from '../solvers/registry.js';
import type { SolveRequest, SolverSettings } from '../solvers/solver.js';
import { BASELINES, solverFor } from './baselines.js';
import { USUAL_FIX_RATIO } from './common/diving.js';
import { solveByPrediction } from './common/prediction.js';
import type { BaselineName, Strategy } from './names.js';
import { USUAL_RADIUS } from './pas.js';

export interface SolveSettings extends Omit<SolveRequest, 'budget' | 'probabilities' | 'onPooled'>, SolverSettings {
  readonly solver: SolverName;
  /** The model's loss if there is a model, or else `solver`, unless given. */
  readonly method?: BaselineName | LossName;
  readonly model?: Model;
  readonly backend?: BackendChoice;
  /** `repair` unless given. */
  readonly strategy?: Strategy;
  readonly fixRatio?: number;
  readonly radius?: number;
  readonly limits: Limits;
  readonly cancellation?: Int32Array;
}

export interface TimedOutcome extends Outcome {
  /** How long the method ran, on the clock of its incumbents. */
  readonly seconds: number;
}

/** Solves one problem by any method. */
export async function solve(problem: Problem, settings: SolveSettings): Promise<TimedOutcome> {
  const { model, method = model?.loss ?? 'solver', strategy = 'repair', radius = USUAL_RADIUS } = settings;
  const { limits, cancellation, seed, threads, start, onIncumbent } = settings;
  const fault = conflictIn({ ...settings, method });
  if (fault) throw new InputError(fault);
  const solver = await loadSolver(solverFor(method, settings.solver), settings);
  const fixRatio = settings.fixRatio ?? model?.fixRatio ?? USUAL_FIX_RATIO;
  const timed = async (attempt: (request: SolveRequest) => Promise<Outcome>): Promise<TimedOutcome> => {
    const budget = new Budget(limits, cancellation);
    return { ...(await attempt({ budget, seed, threads, start, onIncumbent })), seconds: budget.elapsed() };
  };
  if (!model)
    return timed((request) => BASELINES[method as BaselineName].solve(problem, { solver, fixRatio }, request));
  const { loadPredictor } = await import('../learning/predictor.js');
  const predictor = await loadPredictor(model, settings.backend);
  return timed((request) => solveByPrediction(problem, { predictor, solver, strategy, fixRatio, radius }, request));
}

/** A setting that would be ignored is a mistake that the user wants to hear of. */
function conflictIn({
  model,
  method,
  solver,
  strategy,
  fixRatio,
  radius,
  formulation,
  backend,
}: Omit<SolveSettings, 'method'> & { method: string }): string | undefined {
  if (formulation && solver !== 'scip') return 'only the solver "scip" has formulations';
  if (radius !== undefined && strategy !== 'pas') return 'only the strategy "pas" has a radius';
  if (model) return method === model.loss ? undefined : `the model is for the method "${model.loss}", not "${method}"`;
  if (!Object.hasOwn(BASELINES, method)) return `the method "${method}" needs a model`;
  if (backend) return 'a back end runs a model, and none is given';
  if (strategy) return `the strategy "${strategy}" needs a model`;
  if (fixRatio !== undefined && !BASELINES[method as BaselineName].usesFixRatio)
    return `the method "${method}" has no fix ratio`;
  return undefined;
}
