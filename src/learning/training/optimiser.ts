import { stepAdam } from '../../base/adam.js';
import { zerosLike, type Weights } from '../network/weights.js';

/** AdamW, which tfjs lacks, over all of the weights. It is plain data, for checkpoints. */
export interface AdamW {
  readonly weights: Weights;
  readonly mean: Weights;
  readonly square: Weights;
  steps: number;
}

export function startAdamW(weights: Weights): AdamW {
  return { weights, mean: zerosLike(weights), square: zerosLike(weights), steps: 0 };
}

/** Changes the weights in place. */
export function stepAdamW(state: AdamW, gradients: Weights, learningRate: number, weightDecay: number): void {
  state.steps++;
  for (const [name, gradient] of Object.entries(gradients)) {
    const own = { values: state.weights[name], mean: state.mean[name], square: state.square[name] };
    stepAdam(own, gradient, { step: state.steps, learningRate, weightDecay });
  }
}
