import { messageOf } from '../../base/input-error.js';
import { startProcess, WorkerEnded, type WorkerHandle } from '../../base/workers.js';
import type { Entry } from '../cache/cache.js';
import { TaskFailure, type JobContext, type Executor, type Failure, type Job } from './executor.js';
import type { JobEvents, JobWorker } from './job-worker.js';

const MAX_STDERR = 100_000;

/** A worker process, with what belongs to the job that it has. */
interface Slot {
  readonly worker: WorkerHandle<JobWorker>;
  onProgress?: (text: string) => void;
  stderr: string;
}

/** Runs each job in a worker process, which is kept for the next. One that crashes or runs out of memory fails alone. */
export class ProcessExecutor implements Executor {
  private readonly slots = new Set<Slot>();
  private readonly idle = new Set<Slot>();

  /** `script` is a module that calls `serveJobs`. */
  constructor(private readonly script: string) {}

  async execute(job: Job, { onProgress }: Pick<JobContext, 'onProgress'>): Promise<Entry> {
    const slot = [...this.idle].at(0) ?? this.startWorker();
    this.idle.delete(slot);
    slot.onProgress = onProgress;
    slot.stderr = '';
    const result = await slot.worker.api.perform(job).catch((error: unknown): { failure: Failure } => ({
      failure: { cause: 'task', message: describeDeath(error, slot.stderr) },
    }));
    slot.onProgress = undefined;
    if ('entry' in result) {
      if (slot.stderr) process.stderr.write(slot.stderr);
      if (this.slots.has(slot)) this.idle.add(slot);
      return result.entry;
    }
    const { failure } = result;
    // A failure may have left a WebAssembly module in any state.
    await slot.worker.stop();
    throw new TaskFailure({ ...failure, log: slot.stderr + (failure.log ?? failure.message) });
  }

  async close(): Promise<void> {
    await Promise.all([...this.slots].map(({ worker }) => worker.stop()));
  }

  private startWorker(): Slot {
    const worker = startProcess<JobWorker, JobEvents>(this.script, { progress: (text) => slot.onProgress?.(text) });
    const slot: Slot = { worker, stderr: '' };
    const forget = (): void => {
      this.slots.delete(slot);
      this.idle.delete(slot);
    };
    worker.child.on('error', forget).on('exit', forget);
    worker.child.stderr?.on('data', (chunk: Buffer) => {
      slot.stderr = (slot.stderr + chunk.toString()).slice(-MAX_STDERR);
    });
    this.slots.add(slot);
    return slot;
  }
}

function describeDeath(error: unknown, stderr: string): string {
  if (!(error instanceof WorkerEnded)) return `the worker could not be used: ${messageOf(error)}`;
  if (/heap out of memory|Allocation failed/i.test(stderr))
    return 'the worker ran out of memory. NODE_OPTIONS=--max-old-space-size=MB raises its limit.';
  if (error.signal === 'SIGKILL')
    return 'the worker was killed, as happens when the machine runs out of memory. Try fewer --jobs.';
  return error.message;
}
