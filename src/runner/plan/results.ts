import type { Entry } from '../cache/cache.js';
import { inputTasksOf, type Task } from './task.js';

export interface Failure {
  readonly message: string;
  /** `damage` is mended by running what made the damaged input. A `loss` is no fault of the task, and is tried again. */
  readonly cause: 'task' | 'damage' | 'loss';
  readonly log?: string;
}

export type TaskResult =
  | { readonly outcome: 'ran' | 'cached'; readonly key: string; readonly entry: Entry }
  | { readonly outcome: 'failed'; readonly failure: Failure }
  /** `failed` is the task upstream that failed. Without one, the run was stopped first or must mend the cache. */
  | { readonly outcome: 'skipped'; readonly failed?: Task }
  /** Halving stopped its setting, or that of an input. */
  | { readonly outcome: 'pruned' };

/** How each task has ended so far. */
export class Results extends Map<Task, TaskResult> {
  entryOf(task: Task): Entry | undefined {
    const result = this.get(task);
    return result && 'entry' in result ? result.entry : undefined;
  }

  isPruned(task: Task): boolean {
    return this.get(task)?.outcome === 'pruned';
  }

  /** The failed task that left this one with no result, or a partial one. Damage is no failure, as the run mends it. */
  failureBehind(task: Task): Task | undefined {
    const result = this.get(task);
    if (result?.outcome === 'failed') return result.failure.cause === 'damage' ? undefined : task;
    if (result?.outcome === 'skipped') return result.failed;
    return this.entryOf(task)?.record.missing && this.firstFailureBehind(inputTasksOf(task));
  }

  firstFailureBehind(tasks: readonly Task[]): Task | undefined {
    return tasks.reduce<Task | undefined>((found, task) => found ?? this.failureBehind(task), undefined);
  }
}
