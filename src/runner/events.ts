import type { Entry } from './cache.js';
import type { Plan, Task } from './plan.js';

export type TaskResult =
  | { readonly outcome: 'ran' | 'cached'; readonly key: string; readonly entry: Entry }
  | { readonly outcome: 'failed'; readonly failure: string }
  /** An input failed, or the run was stopped first. */
  | { readonly outcome: 'skipped' };

export type RunEvent =
  | { readonly type: 'planned'; readonly plan: Plan }
  | { readonly type: 'started'; readonly task: Task; readonly reason: string }
  | { readonly type: 'progress'; readonly task: Task; readonly text: string }
  | { readonly type: 'finished'; readonly task: Task; readonly result: TaskResult };

export type Tally = Record<TaskResult['outcome'], number>;

export function emptyTally(): Tally {
  return { ran: 0, cached: 0, failed: 0, skipped: 0 };
}
