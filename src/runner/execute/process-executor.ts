import { adviceOnCap, isCapped } from '../../base/address-space.js';
import { messageOf } from '../../base/input-error.js';
import { startProcess, WorkerEnded, type WorkerHandle } from '../../base/workers.js';
import type { Failure } from '../plan/results.js';
import { isFailure, type Executor, type Job, type JobContext, type JobResult } from './executor.js';
import type { JobEvents, JobWorker } from './job-worker.js';

const MAX_STDERR = 100_000;

/** A worker process, with what belongs to the job that it has. */
interface Slot {
  readonly worker: WorkerHandle<JobWorker>;
  /** The GPUs that it sees, if not all. A process cannot change them, nor give their memory back. */
  readonly gpus?: readonly string[];
  /** The kind of its first job. */
  readonly uses: string;
  onProgress?: (text: string) => void;
  stderr: string;
}

/** Runs each job in a worker process, which is kept for the next. One that crashes or runs out of memory fails alone. */
export class ProcessExecutor implements Executor {
  private readonly slots = new Set<Slot>();
  private readonly idle = new Set<Slot>();

  /** `script` is a module that calls `serveJobs`. */
  constructor(private readonly script: string) {}

  async execute(job: Job, { onProgress, gpus }: Pick<JobContext, 'onProgress' | 'gpus'>): Promise<JobResult> {
    const fits = (other: Slot): boolean =>
      other.gpus?.join() === gpus?.join() && (!gpus?.length || other.uses === job.uses);
    const slot = [...this.idle].find(fits) ?? this.startWorker(job.uses, gpus);
    this.idle.delete(slot);
    if (gpus) await this.clear(gpus);
    slot.onProgress = onProgress;
    slot.stderr = '';
    const onDeath = (error: unknown): Failure => ({ cause: 'task', message: describeDeath(error, slot.stderr) });
    const result = await slot.worker.api.perform(job).catch(onDeath);
    slot.onProgress = undefined;
    if (isFailure(result)) {
      // A failure may have left a WebAssembly module in any state.
      await slot.worker.stop();
      return { ...result, log: slot.stderr + (result.log ?? result.message) };
    }
    if (slot.stderr) process.stderr.write(slot.stderr);
    if (this.slots.has(slot)) this.idle.add(slot);
    return result;
  }

  async close(): Promise<void> {
    await Promise.all([...this.slots].map(({ worker }) => worker.stop()));
  }

  /** Stops the idle workers that may still hold memory on these devices. */
  private async clear(gpus: readonly string[]): Promise<void> {
    const holders = [...this.idle].filter((slot) => slot.gpus?.some((device) => gpus.includes(device)));
    for (const slot of holders) this.idle.delete(slot);
    await Promise.all(holders.map(({ worker }) => worker.stop()));
  }

  private startWorker(uses: string, gpus?: readonly string[]): Slot {
    const worker = startProcess<JobWorker, JobEvents>(
      this.script,
      { progress: (text) => slot.onProgress?.(text) },
      gpus && { CUDA_VISIBLE_DEVICES: gpus.join() },
    );
    const slot: Slot = { worker, gpus, uses, stderr: '' };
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
  if (isCapped() && /out of memory|Allocation failed|OOM|bad_alloc/i.test(stderr)) return adviceOnCap();
  if (/heap out of memory|Allocation failed/i.test(stderr))
    return 'the worker ran out of memory. NODE_OPTIONS=--max-old-space-size=MB raises its limit.';
  if (error.signal === 'SIGKILL')
    return 'the worker was killed, as happens when the machine runs out of memory. Try fewer --jobs.';
  return error.message;
}
