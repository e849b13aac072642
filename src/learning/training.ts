import { Random } from '../control/random.js';
import { InputError } from '../files/input-error.js';
import type { Samples } from '../heuristics/samples.js';
import { AdamW, zerosLike } from './adamw.js';
import { graphOf } from './graph.js';
import { lossOf, type LossSettings } from './losses.js';
import type { Model } from './model.js';
import { Network } from './network.js';
import { loadSimdAttention } from './simd-attention.js';
import { initialWeights, type Architecture, type Weights } from './weights.js';

export interface TrainingSettings extends LossSettings, Architecture {
  readonly epochs: number;
  readonly batchSize: number;
  readonly learningRate: number;
  /** `cosine` lowers the learning rate to zero by the last step, which steadies a short training. */
  readonly schedule: 'constant' | 'cosine';
  readonly weightDecay: number;
  readonly seed: number;
}

/** Instances are fetched as they are needed, so a data set need not fit in memory. */
export type Dataset = readonly (() => Samples)[];

/** The loss is the mean over the instances. */
export type Epoch = Readonly<Record<'epoch' | 'loss', number>>;

export async function train(
  dataset: Dataset,
  settings: TrainingSettings,
  onEpoch?: (epoch: Epoch) => void,
): Promise<Model> {
  const { width, heads, epochs, batchSize } = settings;
  const usable = dataset.filter((fetch) => isUsable(fetch()));
  if (usable.length === 0) {
    throw new InputError(`none of the ${dataset.length} instances has binaries and a solution to learn from`);
  }
  const architecture = { width, heads };
  const network = new Network(architecture, await loadSimdAttention());
  const weights = initialWeights(architecture, new Random('weights', settings.seed));
  const optimiser = new AdamW(weights, settings.weightDecay);
  for (let epoch = 1; epoch <= epochs; epoch++) {
    const order = new Random('order', settings.seed, epoch).shuffled(usable);
    let total = 0;
    for (let start = 0; start < order.length; start += batchSize) {
      const { loss, gradients } = batchGradients(network, weights, order.slice(start, start + batchSize), settings);
      if (!Number.isFinite(loss))
        throw new Error(`the loss became ${loss} in epoch ${epoch}; try a lower learningRate`);
      const done = (epoch - 1 + start / order.length) / epochs;
      const decay = settings.schedule === 'cosine' ? (1 + Math.cos(Math.PI * done)) / 2 : 1;
      optimiser.step(gradients, settings.learningRate * decay);
      total += loss;
    }
    onEpoch?.({ epoch, loss: total / order.length });
  }
  return { loss: settings.loss, architecture, weights };
}

export function isUsable({ problem, positives }: Samples): boolean {
  return positives.length > 0 && problem.isBinary.includes(1);
}

/** The batch's summed loss, and its mean gradients. */
function batchGradients(
  network: Network,
  weights: Weights,
  batch: Dataset,
  settings: LossSettings,
): { loss: number; gradients: Weights } {
  const mean = zerosLike(weights);
  let total = 0;
  for (const fetch of batch) {
    const samples = fetch();
    const { loss, gradients } = network.lossAndGradients(weights, graphOf(samples.problem), (logits) =>
      lossOf(logits, samples, settings),
    );
    total += loss;
    for (const [name, gradient] of Object.entries(gradients)) {
      const sum = mean[name];
      for (let k = 0; k < sum.length; k++) sum[k] += gradient[k] / batch.length;
    }
  }
  return { loss: total, gradients: mean };
}
