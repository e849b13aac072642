import type { Predictor } from '../../learning/predictor.js';
import type { Outcome } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import type { Solver, SolveRequest } from '../../solvers/solver.js';
import type { Strategy } from '../names.js';
import { searchNear } from '../pas.js';
import { diveWithRepair } from '../repair.js';
import { dive } from './diving.js';
import { fixSurest, rankByConfidence } from './ranking.js';
import { paidRelaxation, type TimedRelaxation } from './relaxation.js';

export interface Guidance {
  readonly predictor: Predictor;
  readonly relaxation?: TimedRelaxation;
  readonly solver: Solver;
  readonly strategy: Strategy;
  readonly fixRatio: number;
  /** The share of the guesses that Predict-and-Search may overturn. */
  readonly radius: number;
}

/** Guesses the surest share of the binaries, and leaves the rest to the solver. */
export async function solveByPrediction(
  problem: Problem,
  { predictor, relaxation, solver, strategy, fixRatio, radius }: Guidance,
  request: SolveRequest,
): Promise<Outcome> {
  const relaxed = predictor.needsRelaxation ? await paidRelaxation(problem, request.budget, relaxation) : undefined;
  const logits = predictor.logits(problem, relaxed?.point);
  const ranking = rankByConfidence(problem, logits);
  if (strategy === 'repair') {
    const probabilities = Float64Array.from(logits, (logit) => 1 / (1 + Math.exp(-logit)));
    return diveWithRepair(problem, ranking, fixRatio, solver, { ...request, probabilities });
  }
  const guesses = fixSurest(ranking, fixRatio);
  if (strategy === 'dive') return dive(problem, guesses, solver, request);
  return searchNear(problem, guesses, Math.round(radius * guesses.size), solver, request);
}
