import { binariesOf } from '../../problem/problem.js';
import type { Architecture } from '../architecture.js';
import { weightedBrierScore } from '../brier.js';
import { graphOf } from '../graphs/graph.js';
import type { GraphOps } from '../network/graph-ops.js';
import { Network, type Step } from '../network/network.js';
import type { Weights } from '../network/weights.js';
import type { Samples } from '../samples.js';
import { loadLoss, type LossChoice } from './loss-choice.js';

/** The part of a training that concerns one instance, as plain data, so that any thread can do it. */
export interface Chore {
  /** A validation gives the Brier score as its loss, and no gradients. */
  readonly purpose: 'training' | 'validation';
  readonly architecture: Architecture;
  readonly settings: LossChoice;
  readonly weights: Weights;
  readonly samples: Samples;
}

export async function doChore(
  { purpose, architecture, settings, weights, samples }: Chore,
  ops: GraphOps,
): Promise<Step> {
  const { problem, relaxed, positives } = samples;
  const [network, graph] = [new Network(architecture, ops), graphOf(problem, architecture, relaxed)];
  if (purpose === 'training') {
    const loss = await loadLoss(settings);
    return network.lossAndGradients(weights, graph, (logits) => loss.of(logits, samples));
  }
  const logits = network.logits(weights, graph);
  return { loss: weightedBrierScore(logits, binariesOf(problem), positives, settings.energyScale), gradients: {} };
}
