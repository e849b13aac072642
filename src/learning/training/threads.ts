import PQueue from 'p-queue';
import { threadsUnderCap } from '../../base/address-space.js';
import { startThread } from '../../base/workers.js';
import type { Backend } from '../network/backends.js';
import type { Samples } from '../samples.js';
import type { Dataset } from './dataset.js';
import { createTrainingWorker, type TrainingWorker } from './gradient.js';

export interface TrainingWorkers {
  /**
   * The results are in the order of the instances, whichever worker gave them. Each instance is fetched only when its
   * turn comes, so that few are in memory.
   */
  map<T>(
    instances: Dataset,
    work: (worker: TrainingWorker, samples: Samples, place: number) => Promise<T>,
  ): Promise<T[]>;
  stop(): Promise<void>;
}

/** The WebAssembly memories of a thread: TensorFlow.js's and the kernels'. */
const MEMORIES_EACH = 2;

/** TensorFlow spreads each op over the machine by itself, so it gets no threads of ours. */
export function startWorkers({ name, ops }: Backend, wanted: number): TrainingWorkers {
  const threadCount = threadsUnderCap(wanted, MEMORIES_EACH);
  const isThreaded = threadCount > 1 && name === 'simd';
  const threads = Array.from({ length: isThreaded ? threadCount : 0 }, () =>
    startThread<TrainingWorker>('#training-worker', {}),
  );
  const idle = isThreaded ? threads.map(({ api }) => api) : [createTrainingWorker(ops)];
  const queue = new PQueue({ concurrency: idle.length });
  return {
    map: (instances, work) =>
      queue.addAll(
        instances.map((fetch, place) => async () => {
          const worker = idle.pop() as TrainingWorker;
          try {
            return await work(worker, fetch(), place);
          } finally {
            idle.push(worker);
          }
        }),
      ),
    async stop() {
      queue.clear();
      await Promise.all(threads.map((thread) => thread.stop()));
    },
  };
}
