import { InputError } from '../files/input-error.js';
import { dive } from '../heuristics/diving.js';
import { fixSurest, rankByConfidence } from '../heuristics/ranking.js';
import type { Samples } from '../heuristics/samples.js';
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
  return (problem) => (problem.isBinary.includes(1) ? network.logits(weights, graphOf(problem)) : new Float32Array());
}

/** The paper's inference: fix the surest share of the binaries, and solve the rest. */
export function diveOnPrediction(
  problem: Problem,
  { predict, fixRatio, solver }: { predict: Predictor; fixRatio: number; solver: Solver },
  request: SolveRequest,
): Promise<Outcome> {
  return dive(problem, fixSurest(rankByConfidence(problem, predict(problem)), fixRatio), solver, request);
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
