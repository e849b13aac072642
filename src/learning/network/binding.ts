import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { InputError, messageOf } from '../../base/input-error.js';

export const GPU_PACKAGE = '@tensorflow/tfjs-node-gpu';
const CPU_PACKAGE = '@tensorflow/tfjs-node';

/** An installed native binding of TensorFlow, which may not work. */
export interface Binding {
  readonly name: string;
  readonly version: string;
  readonly load: () => void;
}

/** Those installed beside mbqp or in the current project, the GPU's first. */
export function installedBindings(): Binding[] {
  const places = [import.meta.url, resolve('package.json')].map((place) => createRequire(place));
  return [GPU_PACKAGE, CPU_PACKAGE].flatMap((name) => {
    for (const require of places) {
      try {
        const { version } = require(`${name}/package.json`) as { version: string };
        return [{ name, version, load: () => loadBinding(require, name) }];
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw new InputError(messageOf(error));
      }
    }
    return [];
  });
}

let hasGpuPackage: boolean | undefined;

/** The planner asks for every task, so the answer is cached. */
export function hasGpuBinding(): boolean {
  return (hasGpuPackage ??= installedBindings().some(({ name }) => name === GPU_PACKAGE));
}

/** Whether all GPUs are hidden from this process, as from a task that was given none. */
export function areGpusHidden(): boolean {
  return ['', '-1'].includes(process.env.CUDA_VISIBLE_DEVICES ?? 'all');
}

export function bindingVersion(): string {
  const bindings = installedBindings();
  if (bindings.length === 0) throw missingBinding();
  return bindings.map(({ name, version }) => `${name}@${version}`).join(' ');
}

export function missingBinding(): InputError {
  return new InputError(
    `the back end "tensorflow" needs a package. Run "npm install ${GPU_PACKAGE}", or "npm install ${CPU_PACKAGE}" without a GPU.`,
  );
}

function loadBinding(require: NodeJS.Require, name: string): void {
  // Otherwise TensorFlow takes all of a GPU's memory at once.
  process.env.TF_FORCE_GPU_ALLOW_GROWTH ??= 'true';
  // The bindings call two functions that Node 23 removed from `util`.
  const util = require('node:util') as Record<string, unknown>;
  util.isNullOrUndefined ??= (value: unknown): boolean => value === null || value === undefined;
  util.isArray ??= Array.isArray;
  // It gets our TensorFlow.js, and not its own copy: see src/base/modules/tensorflow-loader.ts.
  require(name);
}
