import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { Random } from '../../base/random.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import type { SearchRequest } from './search.js';

export interface SearchJob extends Omit<SearchRequest, 'budget'> {
  readonly problem: Problem;
  /** In milliseconds since 1970, as threads share no other clock. */
  readonly deadline: number;
  readonly iterations: number;
  readonly cancellation?: Int32Array;
}

export type SearchReply = { readonly x: Float64Array } | { readonly proof: Proof };

/** Independent searches, of which the first is the one that a single thread would make. */
export async function searchOnThreads(
  problem: Problem,
  { budget, seed, start, probabilities }: SearchRequest,
  threads: number,
  log: IncumbentLog,
): Promise<Proof> {
  const script = createRequire(import.meta.url).resolve('#search-worker');
  const { iterations, cancellation } = budget;
  const job = {
    problem,
    start,
    probabilities,
    iterations,
    cancellation,
    deadline: Date.now() + 1000 * budget.remaining(),
  };
  const workers = Array.from({ length: threads }, (_, index) => {
    const workerData: SearchJob = { ...job, seed: index === 0 ? seed : new Random('thread', seed, index).seed() };
    return new Worker(script, { workerData });
  });
  // Under an iteration budget the result must not depend on which thread is quicker, so the others wait their turn.
  const isCounted = Number.isFinite(iterations);
  const held: (Float64Array | undefined)[] = [];
  let onProof: (proof: Proof) => void = () => {};
  const proved = new Promise<Proof>((resolve) => (onProof = resolve));
  const endings = workers.map(
    (worker, index) =>
      new Promise<Proof>((resolve, reject) => {
        worker.on('error', reject).on('message', (reply: SearchReply) => {
          if ('proof' in reply) {
            if (reply.proof && !isCounted) onProof(reply.proof);
            resolve(reply.proof);
          } else if (isCounted && index > 0) held[index] = reply.x;
          else log.offer(reply.x);
        });
      }),
  );
  try {
    const proof = await Promise.race([proved, Promise.all(endings).then((proofs) => proofs.find(Boolean))]);
    for (const x of held) if (x) log.offer(x);
    return proof;
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
