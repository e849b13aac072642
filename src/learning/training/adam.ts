import { zerosLike, type Weights } from '../network/weights.js';

const [BETA1, BETA2, EPSILON] = [0.9, 0.999, 1e-8];

/** Adam with decoupled weight decay (Loshchilov and Hutter), which tfjs lacks. It is plain data, for checkpoints. */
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
  const [meanBias, squareBias] = [1 - BETA1 ** state.steps, 1 - BETA2 ** state.steps];
  for (const [name, gradient] of Object.entries(gradients)) {
    const [values, mean, square] = [state.weights[name], state.mean[name], state.square[name]];
    for (let k = 0; k < values.length; k++) {
      mean[k] = BETA1 * mean[k] + (1 - BETA1) * gradient[k];
      square[k] = BETA2 * square[k] + (1 - BETA2) * gradient[k] ** 2;
      const direction = mean[k] / meanBias / (Math.sqrt(square[k] / squareBias) + EPSILON);
      values[k] -= learningRate * (direction + weightDecay * values[k]);
    }
  }
}
