import * as tf from '@tensorflow/tfjs';
import type { Solution } from '../../problem/incumbents.js';
import { binariesOf } from '../../problem/problem.js';
import { sharedBinaries, type Samples } from '../samples.js';
import { solutionWeights } from '../solution-weights.js';
import type { LossName } from './loss-names.js';

export interface LossSettings {
  readonly loss: LossName;
  /** λ of Eq. 6. */
  readonly lambda: number;
  /** Objectives are divided by this in the softmax of Eq. 3. */
  readonly energyScale: number;
  /** Whether the denominator of Eq. 5 holds the positive too, as InfoNCE's does. */
  readonly infoNce: boolean;
  /** τ of Eq. 5 for every positive, in place of the paper's, which depends on its objective. */
  readonly temperature?: number;
  /** The binaries that the cross-entropy of Eq. 6 covers. The paper's are the shared ones, U. */
  readonly crossEntropyOn?: 'shared' | 'all';
}

/** The loss of one instance that has a positive. */
export function lossOf(logits: tf.Tensor, samples: Samples, settings: LossSettings): tf.Scalar {
  const { loss, lambda, energyScale } = settings;
  const all = (): number[] => binariesOf(samples.problem);
  if (loss === 'wce') return weightedCrossEntropy(logits, samples, energyScale, all); // Eq. 3
  const contrastive = contrastiveLoss(logits, samples, settings); // Eq. 4
  if (loss === 'cl') return contrastive;
  const shared = (positive: Solution): number[] => sharedBinaries(samples, positive);
  const covered = settings.crossEntropyOn === 'all' ? all : shared;
  const crossEntropy = weightedCrossEntropy(logits, samples, energyScale, covered);
  return tf.add(tf.mul(contrastive, lambda), crossEntropy); // Eq. 6
}

/** Cross-entropy is linear in its target, so the positives' weights are summed for each variable first. */
function weightedCrossEntropy(
  logits: tf.Tensor,
  { positives }: Samples,
  energyScale: number,
  variablesOf: (positive: Solution) => number[],
): tf.Scalar {
  const onZero = new Float32Array(logits.size);
  const onOne = new Float32Array(logits.size);
  solutionWeights(positives, energyScale).forEach((weight, k) => {
    for (const variable of variablesOf(positives[k]))
      (positives[k].x[variable] === 1 ? onOne : onZero)[variable] += weight;
  });
  return tf.sum(tf.add(tf.mul(onOne, softplus(tf.neg(logits))), tf.mul(onZero, softplus(logits))));
}

function contrastiveLoss(
  logits: tf.Tensor,
  { problem, positives, negatives }: Samples,
  { infoNce, temperature }: LossSettings,
): tf.Scalar {
  // Without negatives the loss is 0. It must still be a function of the logits, to have a gradient.
  if (negatives.length === 0) return tf.mul(tf.sum(logits), 0);
  const prediction = tf.tanh(logits);
  const similarities = (solutions: readonly Solution[]): tf.Tensor => {
    const signs = solutions.map(({ x }) => Float32Array.from(x, (value, k) => problem.isBinary[k] * (2 * value - 1)));
    return tf.sum(tf.mul(tf.stack(signs.map((row) => tf.tensor1d(row))), prediction), 1);
  };
  // 1/τ = exp(objective / w), with w = −|best objective|.
  const w = -Math.abs(positives[0].objective) || -1;
  const inverseTemperatures = tf.tensor2d(
    positives.map(({ objective }) => [temperature ? 1 / temperature : Math.exp(objective / w)]),
  );
  const margins = tf.sub(tf.expandDims(similarities(negatives), 0), tf.expandDims(similarities(positives), 1));
  const perPositive = logSumExpOfRows(tf.mul(margins, inverseTemperatures)); // Eq. 5
  return tf.sum(infoNce ? softplus(perPositive) : perPositive);
}

/** log(1 + eˣ), with a shift that is held constant so that neither it nor its gradient overflows. */
function softplus(x: tf.Tensor): tf.Tensor {
  const shift = constant(tf.relu(x));
  return tf.add(shift, tf.log(tf.add(tf.exp(tf.neg(shift)), tf.exp(tf.sub(x, shift)))));
}

function logSumExpOfRows(x: tf.Tensor): tf.Tensor {
  const shift = constant(tf.max(x, 1, true));
  return tf.add(shift, tf.log(tf.sum(tf.exp(tf.sub(x, shift)), 1, true)));
}

function constant(x: tf.Tensor): tf.Tensor {
  return tf.tensor(x.dataSync(), x.shape);
}
