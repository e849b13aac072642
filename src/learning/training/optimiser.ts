import { stepAdam } from '../../base/adam.js';
import type { Architecture } from '../architecture.js';
import { weightShapes, zerosLike, type Weights } from '../network/weights.js';
import { muonDirection } from './muon.js';

/** The weights with the moments of their gradients. It is plain data, for checkpoints. */
export interface Optimiser {
  readonly weights: Weights;
  readonly mean: Weights;
  readonly square: Weights;
  steps: number;
}

interface StepSizes {
  readonly learningRate: number;
  readonly weightDecay: number;
}

export function startOptimiser(weights: Weights): Optimiser {
  return { weights, mean: zerosLike(weights), square: zerosLike(weights), steps: 0 };
}

/**
 * Changes the weights in place, by AdamW, which tfjs lacks. The layers of a bipartite network's rounds take Muon's steps,
 * as it has only one step for each batch of whole dives, and AdamW needs many times more.
 */
export function stepOptimiser(
  state: Optimiser,
  architecture: Architecture,
  gradients: Weights,
  sizes: StepSizes,
): void {
  const shapes = architecture.graph === 'bipartite' ? weightShapes(architecture) : undefined;
  state.steps++;
  for (const [name, gradient] of Object.entries(gradients)) {
    const own = { values: state.weights[name], mean: state.mean[name], square: state.square[name] };
    if (shapes && /^round.*weights$/.test(name))
      muonDirection(own.mean, gradient, shapes[name][0]).forEach((direction, k) => {
        own.values[k] -= sizes.learningRate * (direction + sizes.weightDecay * own.values[k]);
      });
    else stepAdam(own, gradient, { ...sizes, step: state.steps });
  }
}
