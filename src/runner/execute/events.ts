import type { Entry } from '../cache/cache.js';
import type { Plan, Task } from '../plan/task.js';
import type { Failure } from './executor.js';

export type TaskResult =
  | { readonly outcome: 'ran' | 'cached'; readonly key: string; readonly entry: Entry }
  | { readonly outcome: 'failed'; readonly failure: Failure }
  /** An input failed, or the run was stopped first. */
  | { readonly outcome: 'skipped' };

export type Results = ReadonlyMap<Task, TaskResult>;

export type RunEvent =
  /** It comes again when damage to the cache makes the run go over its tasks once more. */
  | { readonly type: 'planned'; readonly plan: Plan; readonly artifacts: string }
  | { readonly type: 'started'; readonly task: Task; readonly reason: string }
  | { readonly type: 'progress'; readonly task: Task; readonly text: string }
  | { readonly type: 'retrying'; readonly task: Task; readonly failure: Failure }
  | { readonly type: 'finished'; readonly task: Task; readonly result: TaskResult };

export type Tally = Record<TaskResult['outcome'], number>;

export function emptyTally(): Tally {
  return { ran: 0, cached: 0, failed: 0, skipped: 0 };
}

export function entryOf(result: TaskResult | undefined): Entry | undefined {
  return result && 'entry' in result ? result.entry : undefined;
}
