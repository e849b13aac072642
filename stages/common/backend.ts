import { choice, type ValuesOf } from '../../src/base/options.js';
import { BACKEND_CHOICES } from '../../src/learning/network/backend-names.js';

/** The options of every stage that runs the network. */
export const backendOptions = { backend: choice(BACKEND_CHOICES, 'auto') };

/** A binding that is asked for by name must be there before anything runs. */
export function backendTools({ backend }: ValuesOf<typeof backendOptions>): string[] {
  return backend === 'tensorflow' ? [backend] : [];
}
