import type { ValuesOf } from '../../src/base/options.js';
import { backendOptions } from '../../src/learning/network/backend-names.js';
import { bindingVersion, hasGpuBinding } from '../../src/learning/network/binding.js';
import type { Tool } from '../../src/runner/stage.js';

type BackendOptions = ValuesOf<typeof backendOptions>;

const tensorflow: Tool = { name: 'tensorflow', version: bindingVersion };

/** TensorFlow, when it is asked for by name, must be there before anything runs. */
export function backendTools({ backend }: BackendOptions): Tool[] {
  return backend === 'tensorflow' ? [tensorflow] : [];
}

export function gpusToTrain({ backend }: BackendOptions): number | undefined {
  return backend !== 'simd' && hasGpuBinding() ? 1 : undefined;
}

/** A prediction is a small part of a run, so runs do not queue for a GPU unless TensorFlow is asked for by name. */
export function gpusToPredict(options: BackendOptions): number | undefined {
  const gpus = gpusToTrain(options);
  return gpus && options.backend === 'auto' ? 0 : gpus;
}
