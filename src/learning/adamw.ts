import type { Weights } from './weights.js';

const [BETA1, BETA2, EPSILON] = [0.9, 0.999, 1e-8];

/** Adam with decoupled weight decay (Loshchilov and Hutter), which tfjs lacks. It changes `weights` in place. */
export class AdamW {
  private readonly mean: Weights;
  private readonly square: Weights;
  private steps = 0;

  constructor(
    private readonly weights: Weights,
    private readonly weightDecay: number,
  ) {
    [this.mean, this.square] = [zerosLike(weights), zerosLike(weights)];
  }

  step(gradients: Weights, learningRate: number): void {
    this.steps++;
    const [meanBias, squareBias] = [1 - BETA1 ** this.steps, 1 - BETA2 ** this.steps];
    for (const [name, gradient] of Object.entries(gradients)) {
      const [values, mean, square] = [this.weights[name], this.mean[name], this.square[name]];
      for (let k = 0; k < values.length; k++) {
        mean[k] = BETA1 * mean[k] + (1 - BETA1) * gradient[k];
        square[k] = BETA2 * square[k] + (1 - BETA2) * gradient[k] ** 2;
        const direction = mean[k] / meanBias / (Math.sqrt(square[k] / squareBias) + EPSILON);
        values[k] -= learningRate * (direction + this.weightDecay * values[k]);
      }
    }
  }
}

export function zerosLike(weights: Weights): Weights {
  return Object.fromEntries(Object.entries(weights).map(([name, { length }]) => [name, new Float32Array(length)]));
}
