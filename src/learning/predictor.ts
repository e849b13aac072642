import { InputError } from '../base/input-error.js';
import { binariesOf, type Problem } from '../problem/problem.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';
import { weightedBrierScore } from './brier.js';
import { graphOf } from './graphs/graph.js';
import type { Model } from './model.js';
import type { BackendChoice } from './network/backend-names.js';
import { useBackend } from './network/backends.js';
import { Network } from './network/network.js';
import type { Samples } from './samples.js';

export interface Predictor {
  readonly needsRelaxation: boolean;
  /** One for each variable. */
  logits(problem: Problem, relaxed?: RelaxedPoint): Float32Array;
}

export async function loadPredictor(
  { architecture, weights }: Pick<Model, 'architecture' | 'weights'>,
  backend?: BackendChoice,
): Promise<Predictor> {
  const network = new Network(architecture, (await useBackend(backend)).ops);
  return {
    needsRelaxation: architecture.relaxationFeatures,
    logits: (problem, relaxed) =>
      problem.isBinary.includes(1)
        ? network.logits(weights, graphOf(problem, architecture, relaxed))
        : new Float32Array(problem.linear.length),
  };
}

/** The mean over the instances that have a positive. */
export function brierScore(predictor: Predictor, validation: readonly (() => Samples)[], energyScale: number): number {
  const scores = validation.flatMap((fetch) => {
    const { problem, relaxed, positives } = fetch();
    return positives.length > 0
      ? [weightedBrierScore(predictor.logits(problem, relaxed), binariesOf(problem), positives, energyScale)]
      : [];
  });
  if (scores.length === 0) throw new InputError('no validation instance has a solution to score against');
  return scores.reduce((sum, score) => sum + score, 0) / scores.length;
}
