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
export interface InstanceJob {
  readonly architecture: Architecture;
  readonly settings: LossChoice;
  readonly weights: Weights;
  readonly samples: Samples;
}

export interface TrainingWorker {
  computeGradient(job: InstanceJob): Promise<Step>;
  computeBrierScore(job: InstanceJob): Promise<number>;
}

/** One that works on the calling thread. */
export function createTrainingWorker(ops: GraphOps): TrainingWorker {
  return {
    async computeGradient({ architecture, settings, weights, samples }) {
      const graph = graphOf(samples.problem, architecture, samples.relaxed);
      const loss = await loadLoss(settings);
      return new Network(architecture, ops).lossAndGradients(weights, graph, (logits) => loss.of(logits, samples));
    },
    computeBrierScore({ architecture, settings, weights, samples }) {
      const { problem, relaxed, positives } = samples;
      const logits = new Network(architecture, ops).logits(weights, graphOf(problem, architecture, relaxed));
      return Promise.resolve(weightedBrierScore(logits, binariesOf(problem), positives, settings.energyScale));
    },
  };
}
