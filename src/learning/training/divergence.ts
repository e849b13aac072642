import { variableCount } from '../../problem/problem.js';
import type { Weights } from '../network/weights.js';
import type { Samples } from '../samples.js';
import type { Gradient } from './gradient.js';
import type { LossChoice } from './loss-choice.js';

// Why a training met a number that is not finite. The same instance under the first weights tells the causes apart.

export function isFiniteStep({ loss, gradients }: Gradient): boolean {
  return Number.isFinite(loss) && Number.isFinite(normOf(gradients));
}

export function normOf(weights: Weights): number {
  let sum = 0;
  for (const values of Object.values(weights)) for (let k = 0; k < values.length; k++) sum += values[k] * values[k];
  return Math.sqrt(sum);
}

/** For numbers that were finite with the first weights. */
export function blameSteps(
  where: string,
  { learningRate, weightDecay }: Record<'learningRate' | 'weightDecay', number>,
): Error {
  // Beyond this, the decay alone makes every weight larger.
  const advice = learningRate * weightDecay > 2 && learningRate <= 1 ? 'weightDecay' : 'learningRate';
  return new Error(`the training diverged ${where}: its steps made the numbers overflow; try a lower ${advice}`);
}

/** For a loss that fails with the first weights too, where plain cross-entropy does not. */
export function blameLoss(samples: Samples, { loss: value }: Gradient, { loss }: LossChoice): Error {
  const what = Number.isFinite(value) ? 'has a gradient that is not finite' : `is ${value}`;
  const [name, advice] =
    typeof loss === 'string'
      ? [`"${loss}"`, 'try a lower lambda or a higher temperature']
      : [loss.$module, 'mend the module'];
  return new Error(`the loss ${name} ${what} on ${describe(samples)}, even before any step; ${advice}`);
}

export function blameNetwork(samples: Samples): Error {
  return new Error(`the network that the training starts from overflows on ${describe(samples)}, before any step`);
}

function describe({ problem }: Samples): string {
  return `a training instance of ${variableCount(problem)} variables`;
}
