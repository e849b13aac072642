import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../base/input-error.js';
import type { Cache } from '../../cache/cache.js';
import type { Executor, Job, JobContext, JobResult } from '../executor.js';
import { adopt } from './adopt.js';
import { cancelJobs } from './cancel.js';
import { collect } from './collect.js';
import { largestArray } from './configuration.js';
import { Notices } from './notices.js';
import { Queue } from './queue.js';
import { Submitter, type SubmitterSettings } from './submitter.js';
import { TimeLimits } from './time-limits.js';
import { DEFAULT_TIMING, pauseAfter, type Timing } from './timing.js';
import { unplacedIn, type SlurmContext, type Waiting } from './waiting.js';

export interface ClusterSettings extends Pick<SubmitterSettings, 'command' | 'maxJobs'> {
  readonly cache: Cache;
  readonly onNotice: (text: string) => void;
  readonly timing?: Partial<Timing>;
}

/** Long enough for the scheduler to hand over the tasks that have just become ready, which then share an array. */
const GATHER_MS = 70;

/** Runs tasks as Slurm job arrays on a shared cache. One `squeue` a round tells of all those on a cluster. */
export class SlurmExecutor implements Executor {
  readonly isQueued = true;
  private readonly waiting = new Set<Waiting>();
  private readonly stopping = new AbortController();
  private readonly context: SlurmContext;
  private readonly submitter: Submitter;
  private polling: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  private constructor(
    settings: Pick<SlurmContext, 'cache' | 'timing' | 'notices'> & Omit<SubmitterSettings, 'signal'>,
  ) {
    this.context = { ...settings, timeLimits: new TimeLimits(), waiting: this.waiting, batches: new Set() };
    this.submitter = new Submitter(this.context, { ...settings, signal: this.stopping.signal });
  }

  static async connect(settings: ClusterSettings): Promise<SlurmExecutor> {
    const timing = { ...DEFAULT_TIMING, ...settings.timing };
    const notices = new Notices(settings.onNotice);
    return new SlurmExecutor({ ...settings, timing, notices, largestArray: await largestArray(timing, notices) });
  }

  execute(job: Job, jobContext: JobContext): Promise<JobResult> {
    return new Promise((resolve) => {
      const settle = (result: JobResult): void => {
        this.waiting.delete(task);
        resolve(result);
      };
      const task: Waiting = { ...jobContext, job, settle };
      this.waiting.add(task);
      this.polling ??= this.poll();
    });
  }

  /** Cancels the jobs that this run still waits for. */
  close(): Promise<void> {
    return (this.closing ??= this.stop());
  }

  private async stop(): Promise<void> {
    this.stopping.abort();
    await this.polling;
    await cancelJobs(this.context);
    for (const task of this.waiting) task.settle({ cause: 'task', message: 'the run was stopped' });
    for (const batch of this.context.batches) if (batch.isFinished) batch.remove();
  }

  private async poll(): Promise<void> {
    const { context } = this;
    const { signal } = this.stopping;
    const pause = (ms: number): Promise<void> => sleep(ms, undefined, { signal }).catch(() => {});
    const startedAt = performance.now();
    while (!signal.aborted) {
      try {
        const queue = new Queue(context.notices, signal);
        await collect(context, queue);
        await pause(GATHER_MS);
        if (!signal.aborted) await this.submitter.submitAll(await adopt(context, queue), queue);
      } catch (error) {
        for (const task of unplacedIn(this.waiting)) task.settle({ cause: 'task', message: messageOf(error) });
      }
      await pause(pauseAfter(performance.now() - startedAt, context.timing));
    }
  }
}
