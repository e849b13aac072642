import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { InputError } from '../files/input-error.js';
import type { Incumbent } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import type { SolveSettings, TimedOutcome } from '../solve.js';
import type { SolverName } from '../solvers/names.js';

export interface SolveJob {
  readonly problem: Problem;
  readonly settings: Omit<SolveSettings, 'onIncumbent' | 'onLog'> & { readonly cancellation: Int32Array };
}

export type SolveReply =
  | { readonly incumbent: Incumbent }
  | { readonly log: string }
  | { readonly outcome: TimedOutcome }
  | { readonly failure: Pick<Error, 'name' | 'message'> };

/** How long a cancelled solver may take to hand over what it has. */
const GRACE_MS = 2000;
const ERRORS: Readonly<Record<string, new (message: string) => Error>> = { InputError, UnsupportedProblem };

/** Started before the problem is read, so that it loads and warms up meanwhile. It keeps no process alive until used. */
export function startSolveThread(solver: SolverName): Worker {
  const worker = new Worker(createRequire(import.meta.url).resolve('#solve-worker'), { workerData: solver });
  worker.unref();
  return worker;
}

/** Solves on that thread, so that this one can hear Ctrl-C and end with the best solution so far. */
export async function solveInterruptibly(
  worker: Worker,
  problem: Problem,
  { onIncumbent, onLog, ...settings }: SolveSettings,
): Promise<TimedOutcome> {
  const cancellation = new Int32Array(new SharedArrayBuffer(4));
  worker.ref();
  worker.postMessage({ problem, settings: { ...settings, cancellation } } satisfies SolveJob);
  const incumbents: Incumbent[] = [];
  const startedAt = performance.now();
  let cancel = (): void => {};
  try {
    return await new Promise<TimedOutcome>((resolve, reject) => {
      cancel = (): void => {
        const giveUp = (): void =>
          resolve({
            status: incumbents.length > 0 ? 'feasible' : 'unknown',
            incumbents,
            seconds: (performance.now() - startedAt) / 1000,
          });
        setTimeout(giveUp, Atomics.exchange(cancellation, 0, 1) === 0 ? GRACE_MS : 0).unref();
      };
      process.on('SIGINT', cancel).on('SIGTERM', cancel);
      worker.on('error', reject).on('message', (reply: SolveReply) => {
        if ('incumbent' in reply) {
          incumbents.push(reply.incumbent);
          onIncumbent?.(reply.incumbent);
        } else if ('log' in reply) onLog?.(reply.log);
        else if ('outcome' in reply) resolve(reply.outcome);
        else reject(new (ERRORS[reply.failure.name] ?? Error)(reply.failure.message));
      });
    });
  } finally {
    await worker.terminate();
    process.off('SIGINT', cancel).off('SIGTERM', cancel);
  }
}
