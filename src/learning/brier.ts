import { sumOf } from '../base/mean.js';
import type { Solution } from '../problem/incumbents.js';
import { probabilityOf } from './probability.js';
import { solutionWeights } from './solution-weights.js';

/** One instance's part of the paper's weighted Brier score: the squared error against each positive, by its weight. */
export function weightedBrierScore(
  logits: Float32Array,
  binaries: readonly number[],
  positives: readonly Solution[],
  energyScale: number,
): number {
  const probabilities = binaries.map((variable) => probabilityOf(logits[variable]));
  const squaredError = ({ x }: Solution): number =>
    binaries.reduce((sum, variable, k) => sum + (probabilities[k] - x[variable]) ** 2, 0);
  return sumOf(solutionWeights(positives, energyScale).map((weight, k) => weight * squaredError(positives[k])));
}
