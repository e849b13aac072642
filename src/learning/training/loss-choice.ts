import * as tf from '@tensorflow/tfjs';
import { importFunction, importModule } from '../../base/modules/user-module.js';
import { errorAt } from '../../base/input-error.js';
import type { Samples } from '../samples.js';
import type { LossName } from './loss-names.js';
import { lossOf, type LossSettings } from './losses.js';

export type LossChoice = Omit<LossSettings, 'loss'> & { readonly loss: LossName | { readonly $module: string } };

export interface Loss {
  /** The method's name in tables of results. */
  readonly name: string;
  of(logits: tf.Tensor, samples: Samples): tf.Scalar;
}

type UserLoss = (
  logits: tf.Tensor,
  samples: Samples,
  tools: { tf: typeof tf; lambda: number; energyScale: number },
) => unknown;

/** A built-in loss, or the default export of the user's module. */
export async function loadLoss(choice: LossChoice): Promise<Loss> {
  const { loss, lambda, energyScale } = choice;
  if (typeof loss === 'string')
    return { name: loss, of: (logits, samples) => lossOf(logits, samples, { ...choice, loss }) };
  const file = loss.$module;
  const userLoss = await importFunction<UserLoss>(file, 'loss');
  const { name } = await importModule(file);
  return {
    name: typeof name === 'string' && name !== '' ? name : 'custom',
    of(logits, samples) {
      const value = userLoss(logits, samples, { tf, lambda, energyScale });
      if (value instanceof tf.Tensor && value.size === 1) return value as tf.Scalar;
      throw errorAt({ file }, 'a loss must return a tensor of one value');
    },
  };
}
