const BETA1 = 0.9;
const BETA2 = 0.999;
const EPSILON = 1e-8;

type Vector = Float32Array | Float64Array;

/** The values to move, with the running means of their gradients and of those gradients' squares. */
export interface AdamState {
  readonly values: Vector;
  readonly mean: Vector;
  readonly square: Vector;
}

export interface AdamStep {
  /** Counted from 1. */
  readonly step: number;
  readonly learningRate: number;
  /** Decoupled from the gradient, as in AdamW (Loshchilov and Hutter). */
  readonly weightDecay?: number;
}

/** One step of Adam, in place. */
export function stepAdam(
  { values, mean, square }: AdamState,
  gradient: Vector,
  { step, learningRate, weightDecay = 0 }: AdamStep,
): void {
  const meanBias = 1 - BETA1 ** step;
  const squareBias = 1 - BETA2 ** step;
  for (let k = 0; k < values.length; k++) {
    mean[k] = BETA1 * mean[k] + (1 - BETA1) * gradient[k];
    square[k] = BETA2 * square[k] + (1 - BETA2) * gradient[k] ** 2;
    const direction = mean[k] / meanBias / (Math.sqrt(square[k] / squareBias) + EPSILON);
    values[k] -= learningRate * (direction + weightDecay * values[k]);
  }
}
