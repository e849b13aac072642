import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import PQueue from 'p-queue';
import type { Backend } from '../network/backends.js';
import type { Step } from '../network/network.js';
import { doChore, type Chore } from './gradient.js';

/** Whoever does a training's chores. Each is made only when its turn comes, so that few instances are in memory. */
export interface Crew {
  /** The results are in the order of the chores, whichever thread did them. */
  perform(chores: readonly (() => Chore)[]): Promise<Step[]>;
  dismiss(): Promise<unknown>;
}

/** TensorFlow spreads each op over the machine by itself, so it gets no threads of ours. */
export function hireCrew({ name, ops }: Backend, threads: number): Crew {
  if (threads > 1 && name === 'simd') return onThreads(threads);
  return {
    async perform(chores) {
      const steps: Step[] = [];
      for (const chore of chores) steps.push(await doChore(chore(), ops));
      return steps;
    },
    dismiss: () => Promise.resolve(),
  };
}

function onThreads(threads: number): Crew {
  const script = createRequire(import.meta.url).resolve('#training-worker');
  const workers = Array.from({ length: threads }, () => new Worker(script));
  const [idle, queue] = [[...workers], new PQueue({ concurrency: threads })];
  const hand = async (chore: () => Chore): Promise<Step> => {
    const worker = idle.pop() as Worker;
    try {
      worker.postMessage(chore());
      return (await once(worker, 'message'))[0] as Step;
    } finally {
      idle.push(worker);
    }
  };
  let failure: Error | undefined;
  for (const worker of workers) worker.on('error', (error) => (failure = error));
  return {
    perform: (chores) => queue.addAll(chores.map((chore) => () => (failure ? Promise.reject(failure) : hand(chore)))),
    dismiss() {
      queue.clear();
      return Promise.all(workers.map((worker) => worker.terminate()));
    },
  };
}
