import { messageOf } from '../files/input-error.js';
import type { Cache, Entry, History } from './cache.js';
import { CorePool } from './core-pool.js';
import type { RunEvent, TaskResult } from './events.js';
import type { Executor } from './executor.js';
import type { Plan, Task } from './plan.js';
import { keyOf, reasonToRun, recordOf, type TaskRecord } from './record.js';
import type { Costs } from './stage.js';

export interface Resources {
  readonly cache: Cache;
  readonly history: History;
  readonly executor: Executor;
  readonly cores: number;
  readonly onEvent: (event: RunEvent) => void;
  /** Once it is aborted, no task starts, and those that end badly count as skipped. */
  readonly signal?: AbortSignal;
}

export type Results = ReadonlyMap<Task, TaskResult>;

/** Runs each task that the cache lacks as soon as its own inputs exist. A failure stops only what depends on it. */
export async function schedule(plan: Plan, resources: Resources): Promise<Results> {
  const scheduler = new Scheduler(resources, prioritiesOf(plan));
  const pending = new Map<Task, Promise<unknown>>();
  for (const task of plan.stages.flatMap(({ tasks }) => tasks)) {
    const inputs = Object.values(task.inputs).flatMap((tasks) =>
      tasks.map((input) => pending.get(input) as Promise<unknown>),
    );
    pending.set(
      task,
      Promise.all(inputs).then(() => scheduler.settle(task)),
    );
  }
  await Promise.all(pending.values());
  return scheduler.results;
}

export function entryOf(result: TaskResult | undefined): Entry | undefined {
  return result && 'entry' in result ? result.entry : undefined;
}

class Scheduler {
  readonly results = new Map<Task, TaskResult>();
  private readonly pool: CorePool;
  private readonly byKey = new Map<string, Promise<TaskResult>>();

  constructor(
    private readonly resources: Resources,
    private readonly priorities: ReadonlyMap<string, number>,
  ) {
    this.pool = new CorePool(resources.cores);
  }

  async settle(task: Task): Promise<void> {
    const result = await this.resultOf(task);
    this.results.set(task, result);
    this.resources.onEvent({ type: 'finished', task, result });
  }

  private async resultOf(task: Task): Promise<TaskResult> {
    const isFed = Object.values(task.inputs).every((tasks) => tasks.every((input) => entryOf(this.results.get(input))));
    if (!isFed) return { outcome: 'skipped' };
    const record = recordOf(task, (input) => this.finished(input).output.hash);
    const key = keyOf(record);
    const twin = this.byKey.get(key);
    if (twin) return twin.then((result) => ('entry' in result ? { ...result, outcome: 'cached' } : result));
    const entry = this.resources.cache.lookUp(key);
    if (entry) return { outcome: 'cached', key, entry };
    const running = this.pool.run(task.work.cores, this.priorities.get(task.stage.id) ?? 0, () =>
      this.execute(task, record, key),
    );
    this.byKey.set(key, running);
    return running;
  }

  private async execute(task: Task, record: TaskRecord, key: string): Promise<TaskResult> {
    const { cache, history, executor, onEvent, signal } = this.resources;
    if (signal?.aborted) return { outcome: 'skipped' };
    onEvent({ type: 'started', task, reason: reasonToRun(record, previousRecord(task, cache, history)) });
    const inputFacts = Object.fromEntries(
      Object.entries(task.inputs).map(([name, [first]]) => [name, this.finished(first).facts]),
    );
    const costed = Object.entries(task.inputs).filter(([name]) => task.stage.definition.inputs[name].isCosted);
    const inputCosts = Object.fromEntries(costed.map(([name, tasks]) => [name, this.costOf(tasks)]));
    const job = { cacheFolder: cache.folder, record, options: task.work.options, inputFacts, inputCosts };
    try {
      return {
        outcome: 'ran',
        key,
        entry: await executor.execute(job, (text) => onEvent({ type: 'progress', task, text })),
      };
    } catch (error) {
      return signal?.aborted ? { outcome: 'skipped' } : { outcome: 'failed', failure: messageOf(error) };
    }
  }

  /** Twins count once, as they ran once. */
  private costOf(tasks: readonly Task[]): Costs {
    const [lineage, counted, costs] = [new Set(tasks), new Set<string>(), {} as Record<string, number>];
    for (const task of lineage) {
      for (const input of Object.values(task.inputs).flat()) lineage.add(input);
      const { key, entry } = this.results.get(task) as TaskResult & { key: string; entry: Entry };
      if (!counted.has(key))
        costs[entry.record.kind] = (costs[entry.record.kind] ?? 0) + entry.seconds * task.work.cores;
      counted.add(key);
    }
    return costs;
  }

  private finished(task: Task): Entry {
    return entryOf(this.results.get(task)) as Entry;
  }
}

export function previousRecord(task: Task, cache: Cache, history: History): TaskRecord | undefined {
  return Object.hasOwn(history, task.id) ? cache.readEntry(history[task.id])?.record : undefined;
}

/** The longer the chain of stages that waits on a stage, the sooner its tasks start. */
function prioritiesOf({ stages }: Plan): Map<string, number> {
  const priorities = new Map<string, number>();
  for (const { stage } of stages.toReversed()) {
    for (const { stage: input } of [...stage.wiring.values()].flat()) {
      priorities.set(input, Math.max(priorities.get(input) ?? 0, (priorities.get(stage.id) ?? 0) + 1));
    }
  }
  return priorities;
}
