import type { Failure, TaskResult } from '../plan/results.js';
import type { Plan, Task } from '../plan/task.js';

export type RunEvent =
  /** It comes again when damage to the cache makes the run go over its tasks once more. */
  | { readonly type: 'planned'; readonly plan: Plan; readonly artifacts: string }
  | { readonly type: 'started'; readonly task: Task; readonly reason: string }
  | { readonly type: 'progress'; readonly task: Task; readonly text: string }
  | { readonly type: 'retrying'; readonly task: Task; readonly failure: Failure }
  /** It comes again, with the outcome that it `replaces`, if a later task has outdated the result. */
  | {
      readonly type: 'finished';
      readonly task: Task;
      readonly result: TaskResult;
      readonly replaces?: 'ran' | 'cached';
    };

/** `pruned` is there only where halving stopped a task. */
export type Tally = Record<Exclude<TaskResult['outcome'], 'pruned'>, number> & { pruned?: number };

export function emptyTally(): Tally {
  return { ran: 0, cached: 0, failed: 0, skipped: 0 };
}

export function count(tally: Tally, outcome: TaskResult['outcome']): void {
  tally[outcome] = (tally[outcome] ?? 0) + 1;
}
