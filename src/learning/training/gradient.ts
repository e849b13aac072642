import { Random } from '../../base/random.js';
import { binariesOf } from '../../problem/problem.js';
import type { Architecture } from '../architecture.js';
import { weightedBrierScore } from '../brier.js';
import { graphOf } from '../graphs/graph.js';
import type { GraphOps } from '../network/graph-ops.js';
import { Network, type Step } from '../network/network.js';
import { addScaled, zerosLike, type Weights } from '../network/weights.js';
import type { Samples } from '../samples.js';
import { diveBrierScore, diveGradient } from './guided-dive.js';
import { loadLoss, type LossChoice } from './loss-choice.js';
import { visitParts } from './partly-fixed.js';

/** The part of a training that concerns one instance, as plain data, so that any thread can do it. */
export interface InstanceJob {
  readonly architecture: Architecture;
  readonly settings: LossChoice & { readonly partlyFixed?: boolean };
  readonly weights: Weights;
  readonly samples: Samples;
  /** Draws the parts that are fixed. */
  readonly seed?: string;
  /** How many batches came before. */
  readonly batch?: number;
}

export type Gradient = Pick<Step, 'loss' | 'gradients'>;

export interface TrainingWorker {
  computeGradient(job: InstanceJob): Promise<Gradient>;
  computeBrierScore(job: InstanceJob): Promise<number>;
}

/** A loss is a sum over binaries, so the last steps of a dive would hardly count. At 1 all parts would count alike. */
const SMALL_PART_BOOST = 0.7;
/** The share of the visits without votes, so that the network also learns to do without them, as it must on another structure. */
const SHARE_WITHOUT_VOTES = 0.25;

/** One that works on the calling thread. */
export function createTrainingWorker(ops: GraphOps): TrainingWorker {
  return {
    async computeGradient({ architecture, settings, weights, samples, seed = '', batch = 0 }) {
      if (architecture.graph === 'bipartite')
        return diveGradient({ architecture, weights }, samples, {
          ...settings,
          batch,
          random: new Random('dive', seed),
        });
      const network = new Network(architecture, ops);
      const loss = await loadLoss(settings);
      const hasVotes = new Random('votes', seed).next() >= SHARE_WITHOUT_VOTES;
      const stepOn = (part: Samples): Step =>
        network.lossAndGradients(
          weights,
          graphOf(part.problem, architecture, part.relaxed, hasVotes ? part.votes : undefined),
          (logits) => loss.of(logits, part),
        );
      if (!settings.partlyFixed) return stepOn(samples);
      const total = { loss: 0, gradients: zerosLike(weights) };
      visitParts(samples, settings.energyScale, new Random('parts', seed), (part) => {
        const step = stepOn(part);
        const weight = (binariesOf(samples.problem).length / binariesOf(part.problem).length) ** SMALL_PART_BOOST;
        total.loss += weight * step.loss;
        addScaled(total.gradients, step.gradients, weight);
        return step.logits;
      });
      return total;
    },
    computeBrierScore({ architecture, settings, weights, samples, seed = '' }) {
      if (architecture.graph === 'bipartite')
        return Promise.resolve(diveBrierScore({ architecture, weights }, samples, new Random('dive', seed)));
      const network = new Network(architecture, ops);
      let score = 0;
      // With no logits the parts are random, and so the same for every epoch.
      const addScore = ({ problem, relaxed, votes, positives }: Samples): undefined => {
        const logits = network.logits(weights, graphOf(problem, architecture, relaxed, votes));
        score += weightedBrierScore(logits, binariesOf(problem), positives, settings.energyScale);
      };
      if (settings.partlyFixed) visitParts(samples, settings.energyScale, new Random('parts', seed), addScore);
      else addScore(samples);
      return Promise.resolve(score);
    },
  };
}
