import { InputError } from '../files/input-error.js';
import { dive } from '../heuristics/diving.js';
import type { Strategy } from '../heuristics/names.js';
import { fixSurest, rankByConfidence } from '../heuristics/ranking.js';
import { diveWithRepair } from '../heuristics/repair.js';
import type { Samples } from '../heuristics/samples.js';
import { searchNear } from '../heuristics/trust-region.js';
import { weightedBrierScore } from '../metrics/brier.js';
import type { Outcome } from '../problem/incumbents.js';
import { binariesOf, type Problem } from '../problem/problem.js';
import type { Solver, SolveRequest } from '../solvers/solver.js';
import { graphOf } from './graph.js';
import type { Model } from './model.js';
import { Network } from './network.js';
import { loadSimdAttention } from './simd-attention.js';

/** Gives a logit for each variable. */
export type Predictor = (problem: Problem) => Float32Array;

export async function loadPredictor({ architecture, weights }: Model): Promise<Predictor> {
  const network = new Network(architecture, await loadSimdAttention());
  return (problem) =>
    problem.isBinary.includes(1) ? network.logits(weights, graphOf(problem)) : new Float32Array(problem.linear.length);
}

export interface Guidance {
  readonly predict: Predictor;
  readonly solver: Solver;
  readonly strategy: Strategy;
  readonly fixRatio: number;
  /** The share of the guesses that Predict-and-Search may overturn. */
  readonly radius: number;
}

/** Guesses the surest share of the binaries, and leaves the rest to the solver. */
export function solveByPrediction(
  problem: Problem,
  { predict, solver, strategy, fixRatio, radius }: Guidance,
  request: SolveRequest,
): Promise<Outcome> {
  const logits = predict(problem);
  const ranking = rankByConfidence(problem, logits);
  if (strategy === 'repair') {
    const probabilities = Float64Array.from(logits, (logit) => 1 / (1 + Math.exp(-logit)));
    return diveWithRepair(problem, ranking, fixRatio, solver, { ...request, probabilities });
  }
  const guesses = fixSurest(ranking, fixRatio);
  if (strategy === 'dive') return dive(problem, guesses, solver, request);
  return searchNear(problem, guesses, Math.round(radius * guesses.size), solver, request);
}

/** The mean over the instances that have a positive. */
export function brierScore(predict: Predictor, validation: readonly (() => Samples)[], energyScale: number): number {
  const scores = validation.flatMap((fetch) => {
    const { problem, positives } = fetch();
    return positives.length > 0
      ? [weightedBrierScore(predict(problem), binariesOf(problem), positives, energyScale)]
      : [];
  });
  if (scores.length === 0) throw new InputError('no validation instance has a solution to score against');
  return scores.reduce((sum, score) => sum + score, 0) / scores.length;
}
