import type { Cache } from '../../cache/cache.js';
import type { Job, JobContext, JobResult } from '../executor.js';
import type { Batch } from './batch.js';
import type { Notices } from './notices.js';
import type { QueuedElement } from './queue.js';
import type { TimeLimits } from './time-limits.js';
import type { Timing } from './timing.js';

/** A task that the executor has been given, and has no ending for yet. */
export interface Waiting extends JobContext {
  readonly job: Job;
  readonly settle: (result: JobResult) => void;
  /** Absent until it is submitted or adopted. */
  place?: Place;
}

/** The array element that does a task. */
export interface Place {
  readonly batch: Batch;
  readonly element: number;
  /** Kept, as Slurm forgets a job some minutes after its end. */
  lastSeen?: QueuedElement;
  /** When a poll first found it neither waiting nor running. */
  goneAt?: number;
  /** The last progress that was told. */
  progress?: string;
}

/** What the parts of the executor share. */
export interface SlurmContext {
  readonly cache: Cache;
  readonly timing: Timing;
  readonly notices: Notices;
  readonly timeLimits: TimeLimits;
  readonly waiting: ReadonlySet<Waiting>;
  /** Those that this run has submitted or adopted, until their jobs are over. */
  readonly batches: Set<Batch>;
}

export function unplacedIn(waiting: ReadonlySet<Waiting>): Waiting[] {
  return [...waiting].filter(({ place }) => !place);
}

export function showProgress(task: Waiting, place: Place, text: string): void {
  if (place.progress !== text) task.onProgress(text);
  place.progress = text;
}
