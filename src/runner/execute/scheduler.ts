import { setTimeout as sleep } from 'node:timers/promises';
import { sumOf } from '../../base/mean.js';
import { getOrCompute } from '../../base/remembered.js';
import { bytesOf, type Cache, type Entry } from '../cache/cache.js';
import type { Claims } from '../cache/claims.js';
import { keyOf, type TaskRecord } from '../cache/key.js';
import type { Lease } from '../cache/lease.js';
import type { Estimates } from '../plan/estimates.js';
import { readinessOf, type ReadyTask } from '../plan/readiness.js';
import { reasonToRun, recordOf } from '../plan/record.js';
import { Results, type Failure, type TaskResult } from '../plan/results.js';
import { reusableEntry } from '../plan/reuse.js';
import { Standings } from '../plan/standings.js';
import { awaitedBy, inputTasksOf, tasksIn, type Plan, type Task } from '../plan/task.js';
import type { RunEvent } from './events.js';
import { failureOf, isFailure, type Executor } from './executor.js';
import { GpuPool } from './gpu-pool.js';
import { findGpus } from './gpus.js';
import { jobOf } from './job.js';
import { Slots } from './slots.js';
import { withdrawOutdated } from './unchanged.js';

export interface Resources {
  readonly cache: Cache;
  /** A run has neither in a cache that it cannot write. */
  readonly lease?: Lease;
  readonly claims?: Claims;
  readonly estimates: Estimates;
  readonly executor: Executor;
  readonly cores: number;
  /** The devices to lend; those of this machine unless given. */
  readonly gpus?: readonly string[];
  /** Further attempts at a task that fails. */
  readonly retries: number;
  /** Whether tasks still start after one has failed. */
  readonly keepGoing: boolean;
  /** These run even if they are cached. Each leaves the set once it has. */
  readonly forced: Set<Task>;
  readonly onEvent: (event: RunEvent) => void;
  /** Once it is aborted, no task starts, and those that end badly count as skipped. */
  readonly signal?: AbortSignal;
}

/** A task that the cache lacks. */
interface Attempt {
  readonly task: Task;
  readonly ready: ReadyTask;
  readonly record: TaskRecord;
  readonly key: string;
}

/** Further attempts at a task whose job was lost, whatever `retries` says. */
const RETRIES_AFTER_LOSS = 2;
const FIRST_WAIT_MS = 50;
const LONGEST_WAIT_MS = 2000;

/** Runs each task that the cache lacks as soon as its own inputs exist. A failure stops only what depends on it. */
export async function schedule(plan: Plan, resources: Resources): Promise<Results> {
  const scheduler = new Scheduler(resources, prioritiesOf(plan));
  const pending = new Map<Task, Promise<unknown>>();
  const awaited = new Map<readonly Task[], Promise<unknown>>();
  const settled = (task: Task): Promise<unknown> => pending.get(task) as Promise<unknown>;
  // The tasks of a sweep share their lists of inputs, and so can share the wait for them.
  const allOf = (tasks: readonly Task[]): Promise<unknown> =>
    tasks.length === 1 ? settled(tasks[0]) : getOrCompute(awaited, tasks, () => Promise.all(tasks.map(settled)));
  for (const task of tasksIn(plan))
    pending.set(
      task,
      Promise.all(awaitedBy(task).map(allOf)).then(() => scheduler.settle(task)),
    );
  await Promise.all(pending.values());
  if (!resources.signal?.aborted) await withdrawOutdated(plan, scheduler.results, resources.onEvent);
  return scheduler.results;
}

class Scheduler {
  readonly results = new Results();
  /** A task holds all of its cores from start to end, so timed tasks never compete. */
  private readonly cores: Slots;
  private readonly gpuPool: GpuPool;
  private readonly standings: Standings;
  private readonly byKey = new Map<string, Promise<TaskResult>>();
  private hasFailed = false;

  constructor(
    private readonly resources: Resources,
    private readonly priorities: ReadonlyMap<string, number>,
  ) {
    this.cores = new Slots(resources.cores);
    this.standings = new Standings(this.results, resources.cache);
    this.gpuPool = new GpuPool(async () => resources.gpus ?? findGpus());
  }

  async settle(task: Task): Promise<void> {
    const result = await this.resultOf(task).catch((error: unknown) => this.failed(failureOf(error)));
    if ('entry' in result) this.resources.estimates.learn(task, result.entry);
    this.results.set(task, result);
    this.resources.onEvent({ type: 'finished', task, result });
  }

  private async resultOf(task: Task): Promise<TaskResult> {
    const { cache, lease, forced } = this.resources;
    const ready = readinessOf(task, this.results, this.standings);
    if ('outcome' in ready) return ready;
    const record = recordOf(ready, this.results);
    const key = keyOf(record);
    const duplicate = this.byKey.get(key);
    if (duplicate) return duplicate.then((result) => ('entry' in result ? { ...result, outcome: 'cached' } : result));
    lease?.use(key);
    const entry = forced.has(task) ? undefined : reusableEntry(cache, key);
    if (entry) return { outcome: 'cached', key, entry };
    const running = this.runOrAwait({ task, ready, record, key });
    this.byKey.set(key, running);
    return running;
  }

  /** While another run has the task, this one's cores go to other work. */
  private async runOrAwait(attempt: Attempt): Promise<TaskResult> {
    const { task } = attempt;
    const { executor, onEvent } = this.resources;
    const priority = this.priorities.get(task.stage.id) ?? 0;
    // The GPUs come first, so that no core idles while a task waits for one.
    const attemptHere = (): Promise<TaskResult | undefined> =>
      this.gpuPool.run(task.work.gpus, priority, (gpus) =>
        this.cores.run(task.work.cores, priority, () => this.claimAndRun(attempt, gpus)),
      );
    for (let wait = FIRST_WAIT_MS; ; wait = Math.min(LONGEST_WAIT_MS, 1.5 * wait)) {
      const result = await (executor.isQueued ? this.claimAndRun(attempt) : attemptHere());
      if (result) return result;
      if (wait === FIRST_WAIT_MS) onEvent({ type: 'progress', task, text: 'another run is doing it' });
      await sleep(wait, undefined, { signal: this.resources.signal }).catch(() => {});
    }
  }

  private async claimAndRun(attempt: Attempt, gpus?: string[]): Promise<TaskResult | undefined> {
    const { task, key } = attempt;
    const { cache, claims, forced, signal, keepGoing } = this.resources;
    if (signal?.aborted || (this.hasFailed && !keepGoing)) return { outcome: 'skipped' };
    if (!claims) {
      const advice = 'Give a cache of your own as --cache-dir, and this one as --read-cache.';
      return this.failed({ cause: 'task', message: `it has to run, and ${cache.folder} cannot be written. ${advice}` });
    }
    const release = claims.take(key);
    if (!release) return undefined;
    const entry = forced.has(task) ? undefined : reusableEntry(cache, key);
    let result: TaskResult | undefined = entry && { outcome: 'cached', key, entry };
    try {
      result ??= await this.execute(attempt, gpus);
      return result;
    } finally {
      release(result !== undefined && 'entry' in result);
    }
  }

  private async execute({ task, ready, record, key }: Attempt, gpus?: string[]): Promise<TaskResult> {
    const { cache, estimates, executor, forced, retries, onEvent, signal } = this.resources;
    // An entry that is there by now must not be reused, and a cluster's node would take it unless it is forced.
    const isForced = forced.has(task) || cache.lookUp(key) !== undefined;
    onEvent({
      type: 'started',
      task,
      reason: forced.has(task) ? 'forced' : reasonToRun(record, estimates.lastEntryOf(task)?.record),
    });
    const job = { cacheFolder: cache.folder, isForced, ...jobOf(ready, record, this.results) };
    const onProgress = (text: string): void => onEvent({ type: 'progress', task, text });
    const context = {
      task,
      key,
      gpus,
      onProgress,
      estimate: () => estimates.of(task),
      inputBytes: () => sumOf(inputTasksOf(ready).map((input) => bytesOf(this.results.entryOf(input) as Entry))),
    };
    const attemptsLeft = { task: retries, loss: Math.max(retries, RETRIES_AFTER_LOSS), damage: 0 };
    for (;;) {
      const result = await executor.execute(job, context).catch(failureOf);
      if (!isFailure(result)) {
        forced.delete(task);
        return { outcome: 'ran', key, entry: result };
      }
      if (signal?.aborted) return { outcome: 'skipped' };
      if (attemptsLeft[result.cause] === 0) return this.failed(result);
      attemptsLeft[result.cause]--;
      onEvent({ type: 'retrying', task, failure: result });
    }
  }

  private failed(failure: Failure): TaskResult {
    this.hasFailed ||= failure.cause !== 'damage';
    return { outcome: 'failed', failure };
  }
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
