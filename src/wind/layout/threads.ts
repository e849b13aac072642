import { startThread } from '../../base/workers.js';
import type { Point } from '../area.js';
import type { Candidate } from './annealing.js';
import type { RefinementTask } from './refinement.js';
import { TUNING } from './tuning.js';

export interface LayoutWorker {
  explore(task: RefinementTask, starts: readonly (readonly Point[])[]): Promise<Candidate>;
  improve(best: Candidate, roundsLeft: number): Promise<Candidate>;
}

/** The threads explore on their own, and then go on from the best of all after each round. This one stays free for Ctrl-C. */
export async function refineOnThreads(
  task: Omit<RefinementTask, 'thread' | 'cancellation'>,
  starts: readonly (readonly Point[])[],
  threads: number,
  stop?: AbortSignal,
): Promise<readonly Point[]> {
  const cancellation = new Int32Array(new SharedArrayBuffer(4));
  const cancel = (): number => Atomics.store(cancellation, 0, 1);
  stop?.addEventListener('abort', cancel);
  const workers = Array.from({ length: threads }, () => startThread<LayoutWorker>('#layout-worker', {}));
  const bestOf = async (work: Promise<Candidate>[]): Promise<Candidate> =>
    (await Promise.all(work)).reduce((a, b) => (b.power > a.power ? b : a));
  try {
    let best = await bestOf(workers.map(({ api }, thread) => api.explore({ ...task, thread, cancellation }, starts)));
    for (let left = TUNING.rounds; left > 0; left--)
      best = await bestOf(workers.map(({ api }) => api.improve(best, left)));
    return best.layout;
  } finally {
    stop?.removeEventListener('abort', cancel);
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
