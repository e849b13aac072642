import type { ValuesOf } from '../../src/base/options.js';
import { backendOptions } from '../../src/learning/network/backend-names.js';
import type { Tool } from '../../src/runner/stage.js';

const tensorflow: Tool = {
  name: 'tensorflow',
  version: async () => (await import('../../src/learning/network/binding.js')).bindingVersion(),
};

/** TensorFlow, when it is asked for by name, must be there before anything runs. */
export function backendTools({ backend }: ValuesOf<typeof backendOptions>): Tool[] {
  return backend === 'tensorflow' ? [tensorflow] : [];
}
