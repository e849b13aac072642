import { errorAt } from '../files/input-error.js';
import { storedFormat, type StoredFormat } from '../files/stored-format.js';
import { readTextFile } from '../files/text-file.js';
import { LOSS_NAMES, type LossName } from './loss-names.js';
import { architectureFault, weightShapes, type Architecture, type Weights } from './weights.js';

export interface Model {
  readonly loss: LossName;
  readonly architecture: Architecture;
  /** The fix ratio chosen on validation instances, once one has been. */
  readonly fixRatio?: number;
  readonly weights: Weights;
}

export const modelFormat: StoredFormat<Model> = /* @__PURE__ */ storedFormat('model', 1);

export function readModel(file: string): Model {
  const model = modelFormat.decode(readTextFile(file), file);
  const fault = faultIn(model);
  if (fault) throw errorAt({ file }, `the model is damaged: ${fault}`);
  return model;
}

function faultIn({ loss, architecture, fixRatio = 0, weights }: Partial<Model>): string | undefined {
  if (!loss || !LOSS_NAMES.includes(loss)) return 'it names no known loss';
  if (!(fixRatio >= 0 && fixRatio <= 1)) return 'its fix ratio is not between 0 and 1';
  if (!architecture || !(architecture.heads >= 1) || architectureFault(architecture))
    return 'its architecture is not valid';
  const broken = Object.entries(weightShapes(architecture)).find(([name, [rows, columns = 1]]) => {
    const values = weights?.[name];
    return !(values instanceof Float32Array) || values.length !== rows * columns || !values.every(Number.isFinite);
  });
  return broken && `the weights "${broken[0]}" are missing, of the wrong size or not finite`;
}
