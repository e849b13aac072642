import { messageOf } from '../../base/input-error.js';
import type { OptionValues } from '../../base/options.js';
import type { Entry } from '../cache/cache.js';
import type { TaskRecord } from '../cache/key.js';
import { DamagedObject } from '../cache/objects.js';
import type { Failure } from '../plan/results.js';
import type { Task } from '../plan/task.js';
import type { ProvenanceStage } from '../provenance.js';
import type { Facts } from '../stage.js';

/** A task as plain data, so that it can be sent to wherever it runs. */
export interface Job {
  readonly cacheFolder: string;
  /** The stage's kind, or the path of the user's module. */
  readonly uses: string;
  readonly record: TaskRecord;
  readonly options: OptionValues;
  /** The inputs that the spec has the task gather. */
  readonly gather: readonly string[];
  /** For each open input, the name of each artifact's format. */
  readonly inputFormats: Readonly<Record<string, readonly string[]>>;
  readonly inputFacts: Readonly<Record<string, Facts>>;
  readonly provenance?: readonly ProvenanceStage[];
  /** A forced task starts afresh, whatever the cache holds. */
  readonly isForced: boolean;
}

/** What an executor may want to know besides the job. */
export interface JobContext {
  readonly task: Task;
  readonly key: string;
  /** In seconds, if it can be told. */
  readonly estimate: () => number | undefined;
  /** The size of all that its inputs left in the cache. */
  readonly inputBytes: () => number;
  /** The only GPUs that the task may see. */
  readonly gpus?: readonly string[];
  readonly onProgress: (text: string) => void;
}

export type JobResult = Entry | Failure;

export interface Executor {
  /** Whether it has a queue of its own, and so takes every task that is ready. */
  readonly isQueued?: boolean;
  execute(job: Job, jobContext: JobContext): Promise<JobResult>;
  /** Stops whatever is still running. */
  close(): Promise<void>;
}

export function isFailure(result: JobResult): result is Failure {
  return Object.hasOwn(result, 'cause');
}

export function failureOf(error: unknown): Failure {
  return { message: messageOf(error), cause: error instanceof DamagedObject ? 'damage' : 'task' };
}
