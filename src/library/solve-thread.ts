import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Limits } from '../base/budget.js';
import { InputError } from '../base/input-error.js';
import type { SolveSettings, TimedOutcome } from '../methods/solve.js';
import type { Incumbent } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import type { SolverName } from '../solvers/registry.js';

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
const USUAL_TIME_LIMIT = 10;
const ERRORS: Readonly<Record<string, new (message: string) => Error>> = { InputError, UnsupportedProblem };

export function usualLimits({ timeLimit, iterations }: { timeLimit?: number; iterations?: number }): Limits {
  return { seconds: timeLimit ?? (iterations ? undefined : USUAL_TIME_LIMIT), iterations };
}

/** Started before the problem is read, it warms a solver up meanwhile. It keeps no process alive until used. */
export function startSolveThread(solverToWarm?: SolverName): Worker {
  const script = createRequire(import.meta.url).resolve('#solve-worker');
  const worker = new Worker(script, { workerData: solverToWarm, execArgv: [] });
  worker.unref();
  return worker;
}

/** Solves on that thread. Both signals end it with the best solution so far; only `stop` waits for the solver. */
export async function solveInterruptibly(
  worker: Worker,
  problem: Problem,
  { onIncumbent, onLog, ...settings }: SolveSettings,
  { stop, abandon }: { stop?: AbortSignal; abandon?: AbortSignal },
): Promise<TimedOutcome> {
  const cancellation = new Int32Array(new SharedArrayBuffer(4));
  worker.ref();
  worker.postMessage({ problem, settings: { ...settings, cancellation } } satisfies SolveJob);
  const incumbents: Incumbent[] = [];
  const startedAt = performance.now();
  const listening = new AbortController();
  try {
    return await new Promise<TimedOutcome>((resolve, reject) => {
      const giveUp = (): void =>
        resolve({
          status: incumbents.length > 0 ? 'feasible' : 'unknown',
          incumbents,
          seconds: (performance.now() - startedAt) / 1000,
        });
      const cancel = (): void => {
        Atomics.store(cancellation, 0, 1);
        setTimeout(giveUp, GRACE_MS).unref();
      };
      if (stop?.aborted) cancel();
      stop?.addEventListener('abort', cancel, listening);
      abandon?.addEventListener('abort', giveUp, listening);
      worker.on('error', reject).on('message', (reply: SolveReply) => {
        if ('incumbent' in reply) {
          incumbents.push(reply.incumbent);
          try {
            onIncumbent?.(reply.incumbent);
          } catch (error) {
            reject(error instanceof Error ? error : new Error(String(error)));
          }
        } else if ('log' in reply) onLog?.(reply.log);
        else if ('outcome' in reply) resolve(reply.outcome);
        else reject(new (ERRORS[reply.failure.name] ?? Error)(reply.failure.message));
      });
    });
  } finally {
    listening.abort();
    await worker.terminate();
  }
}
