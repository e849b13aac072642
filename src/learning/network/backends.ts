import '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs';
import { makeRoomUnderCap, withAdviceOnMemory } from '../../base/address-space.js';
import { InputError, messageOf } from '../../base/input-error.js';
import type { BackendChoice, BackendName } from './backend-names.js';
import { areGpusHidden, GPU_PACKAGE, installedBindings, missingBinding, type Binding } from './binding.js';
import type { GraphOps } from './graph-ops.js';
import { simdOps } from './simd-ops.js';
import { stockOps } from './stock-ops.js';

export interface Backend {
  readonly name: BackendName;
  /** Why this one, in words for the user. */
  readonly reason: string;
  readonly ops: GraphOps;
}

type Trial = { readonly isOnGpu: boolean } | { readonly fault: string };

const trials = new Map<string, Trial>();

/** Makes a back end the current one of this thread. `auto` takes TensorFlow only where it works on a GPU. */
export async function useBackend(choice: BackendChoice = 'auto'): Promise<Backend> {
  if (choice === 'simd') return useSimd('it was asked for');
  const bindings = installedBindings().filter(({ name }) => choice === 'tensorflow' || name === GPU_PACKAGE);
  if (choice === 'auto' && bindings.length > 0 && areGpusHidden()) return useSimd('it was given no GPU');
  const faults: string[] = [];
  for (const binding of bindings) {
    const trial = trials.get(binding.name) ?? (await tryOp(binding));
    trials.set(binding.name, trial);
    if ('fault' in trial) faults.push(`${binding.name} does not work: ${trial.fault}`);
    else if (choice === 'auto' && !trial.isOnGpu) faults.push(`${binding.name} found no GPU`);
    else {
      await tf.setBackend('tensorflow');
      const reason = `${binding.name} ran an op on the ${trial.isOnGpu ? 'GPU' : 'CPU'}`;
      return { name: 'tensorflow', reason, ops: stockOps };
    }
  }
  if (choice === 'auto') return useSimd(faults[0] ?? `${GPU_PACKAGE} is not installed`);
  throw faults.length > 0 ? new InputError(faults.join('\n')) : missingBinding();
}

async function useSimd(reason: string): Promise<Backend> {
  tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
  makeRoomUnderCap();
  if (!(await tf.setBackend('wasm')))
    throw withAdviceOnMemory(new Error('the WebAssembly back end of TensorFlow.js did not start'));
  return { name: 'simd', reason, ops: simdOps };
}

/** A binding may load and still be broken, so only a right answer counts. */
async function tryOp({ load }: Binding): Promise<Trial> {
  try {
    load();
    if (!(await tf.setBackend('tensorflow'))) return { fault: 'its back end did not start' };
    const [product] = tf.tidy(() => tf.matMul([[1, 2]], [[3], [4]]).dataSync());
    if (product !== 11) return { fault: `it computed ${product} for 1·3 + 2·4` };
    return { isOnGpu: (tf.backend() as { isUsingGpuDevice?: boolean }).isUsingGpuDevice === true };
  } catch (error) {
    return { fault: messageOf(error).split('\n')[0].trim() };
  }
}
