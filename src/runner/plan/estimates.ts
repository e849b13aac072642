import { getOrCompute } from '../../base/remembered.js';
import type { Cache, Entry, History } from '../cache/cache.js';
import type { Task, Work } from './task.js';

/** How long tasks will take, from those like them that have run, or else from their time limits. */
export class Estimates {
  private readonly planned = new Map<Work, number | undefined>();
  private readonly seen = new Map<object, { seconds: number; count: number }>();

  constructor(
    private readonly cache: Cache,
    private readonly history: History,
  ) {}

  learn({ work }: Task, { seconds }: Entry): void {
    const sum = this.seen.get(work.point) ?? { seconds: 0, count: 0 };
    this.seen.set(work.point, { seconds: sum.seconds + seconds, count: sum.count + 1 });
  }

  /** In seconds. Siblings differ from the task only in their items or inputs. */
  of(task: Task): number | undefined {
    const siblings = this.seen.get(task.work.point);
    if (siblings) return siblings.seconds / siblings.count;
    const { stage, work } = task;
    const planned = getOrCompute(this.planned, work, ({ options }) => stage.definition.seconds?.(options));
    return planned ?? this.lastEntryOf(task)?.seconds;
  }

  lastEntryOf({ id }: Task): Entry | undefined {
    const key = this.history.get(id);
    return key === undefined ? undefined : this.cache.readEntry(key);
  }
}
