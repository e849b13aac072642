import { setTimeout as sleep } from 'node:timers/promises';
import { groupBy } from '../../../base/group.js';
import { messageOf } from '../../../base/input-error.js';
import type { Cache, Entry } from '../../cache/cache.js';
import { TaskFailure, type JobContext, type Executor, type Failure, type Job } from '../executor.js';
import { Batch } from './batch.js';
import { cancel, hasEnded, largestArray, queue, secondsOf, submit, type QueuedElement } from './commands.js';
import { packed } from './packing.js';

export interface ClusterSettings {
  readonly cache: Cache;
  /** The program that a node runs. It is given the batch's folder. */
  readonly command: readonly string[];
  /** The most array elements to have in the queue at once. */
  readonly maxJobs: number;
  readonly onNotice: (text: string) => void;
}

interface Waiting extends JobContext {
  readonly job: Job;
  readonly settle: (ending: Entry | Failure) => void;
  /** Where it was submitted, and how many polls have since found its job ended without a result. */
  place?: { readonly batch: Batch; readonly element: number; misses: number; state?: string };
}

type Queue = ReadonlyMap<string, QueuedElement>;

/** The pause between polls grows with the age of the run. */
const SHORTEST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 30_000;
const PAUSE_SHARE = 0.02;
/** A file that a node has written may take a while to show on a shared file system. */
const MISSES_AFTER_FAULT = 2;
const MISSES_AFTER_SUCCESS = 10;
const ABANDONED_MS = 3_600_000;
const BUSY = /MaxSubmit|job submit limit|temporarily|Unable to contact/i;

/** Runs tasks as Slurm job arrays on a shared cache. One `squeue` a round tells of all of them. */
export class SlurmExecutor implements Executor {
  readonly isQueued = true;
  private readonly waiting = new Set<Waiting>();
  private readonly batches = new Set<Batch>();
  private readonly timeouts = new Map<string, number>();
  private readonly stopping = new AbortController();
  private polling: Promise<void> | undefined;
  private closing: Promise<void> | undefined;

  private constructor(
    private readonly settings: ClusterSettings,
    private arraySize: number,
  ) {}

  static async connect(settings: ClusterSettings): Promise<SlurmExecutor> {
    return new SlurmExecutor(settings, await largestArray());
  }

  execute(job: Job, jobContext: JobContext): Promise<Entry> {
    return new Promise((resolve, reject) => {
      const settle = (ending: Entry | Failure): void => {
        this.waiting.delete(task);
        if ('cause' in ending) reject(new TaskFailure(ending));
        else resolve(ending);
      };
      const task: Waiting = { ...jobContext, job, settle };
      this.waiting.add(task);
      this.polling ??= this.poll();
    });
  }

  /** Cancels the jobs that this run still waits for. */
  close(): Promise<void> {
    return (this.closing ??= this.cancelAll());
  }

  private async cancelAll(): Promise<void> {
    this.stopping.abort();
    await this.polling;
    const elements = this.waiting.size > 0 ? await queue() : undefined;
    await cancel([...new Set([...this.waiting].flatMap((task) => (elements && elementOf(task, elements)?.id) ?? []))]);
    for (const task of this.waiting) task.settle({ cause: 'task', message: 'the run was stopped' });
    for (const batch of this.batches) if (isFinished(batch)) batch.remove();
  }

  private async poll(): Promise<void> {
    const startedAt = Date.now();
    const { signal } = this.stopping;
    const pause = (ms: number): Promise<void> => sleep(ms, undefined, { signal }).catch(() => {});
    for (;;) {
      await pause(20);
      if (signal.aborted) return;
      try {
        const elements = await queue();
        if (!elements) this.settings.onNotice('squeue did not answer; trying again');
        else {
          this.collect(elements);
          // The tasks that these results make ready can then go in this same round.
          await pause(50);
          this.adopt(elements);
          await this.submitReady();
        }
      } catch (error) {
        for (const task of this.waiting) if (!task.place) task.settle({ cause: 'task', message: messageOf(error) });
      }
      await pause(Math.min(LONGEST_PAUSE_MS, Math.max(SHORTEST_PAUSE_MS, PAUSE_SHARE * (Date.now() - startedAt))));
    }
  }

  private collect(elements: Queue): void {
    const ended = new Map([...this.batches].map((batch) => [batch, batch.endedKeys()]));
    for (const task of this.waiting) {
      const { place, key } = task;
      if (!place) continue;
      const { batch, element } = place;
      const found = elementOf(task, elements);
      const done = ended.get(batch);
      const ending = done?.has(key) ? (batch.failureOf(key) ?? this.settings.cache.lookUp(key)) : undefined;
      if (ending) task.settle(ending);
      else if (found && !hasEnded(found)) {
        if (place.state !== found.state) task.onProgress(`Slurm job ${found.id} is ${found.state}`);
        Object.assign(place, { state: found.state, misses: 0 });
      } else if (++place.misses >= (found?.state === 'COMPLETED' ? MISSES_AFTER_SUCCESS : MISSES_AFTER_FAULT)) {
        // Of a pack, only the task that was under way is charged with the loss.
        const isUnderWay = done?.has(key) || batch.keys[element].find((other) => !done?.has(other)) === key;
        if (isUnderWay) this.lose(task, found, batch.logOf(element));
        else task.place = undefined;
      }
    }
    const awaited = new Set([...this.waiting].map(({ place }) => place?.batch));
    for (const batch of this.batches) {
      if (awaited.has(batch) || isQueued(batch, elements)) continue;
      this.batches.delete(batch);
      if (isFinished(batch) || batch.idleMs > ABANDONED_MS) batch.remove();
    }
  }

  private lose(task: Waiting, found: QueuedElement | undefined, log: string): void {
    if (found?.state === 'TIMEOUT') this.timeouts.set(task.key, (this.timeouts.get(task.key) ?? 0) + 1);
    const message = found
      ? `Slurm job ${found.id} ended as ${found.state}`
      : 'its Slurm job left the queue without a result';
    task.settle({ cause: 'loss', message, log: `${log}\n${message}` });
  }

  /** Takes over the jobs that a killed runner left for the tasks that are ready. */
  private adopt(elements: Queue): void {
    const ready = new Map([...this.waiting].filter(({ place }) => !place).map((task) => [task.key, task]));
    const known = new Map([...this.batches].map((batch) => [batch.name, batch]));
    for (const found of ready.size > 0 ? Batch.allIn(this.settings.cache.subfolder('slurm')) : []) {
      const batch = known.get(found.name) ?? found;
      if (!isQueued(batch, elements)) {
        if (batch.idleMs > ABANDONED_MS && !known.has(batch.name)) batch.remove();
        continue;
      }
      const ended = batch.endedKeys();
      batch.keys.forEach((keys, element) => {
        const queued = elements.get(`${batch.name} ${element}`);
        if (!queued || hasEnded(queued)) return;
        for (const key of keys) {
          const task = ready.get(key);
          if (!task || ended.has(key)) continue;
          task.place = { batch, element, misses: 0 };
          this.batches.add(batch);
        }
      });
    }
    // A job of a killed runner may have ended since the task was looked up.
    for (const task of ready.values()) {
      const entry = task.place || task.job.isForced ? undefined : this.settings.cache.lookUp(task.key);
      if (entry) task.settle(entry);
    }
  }

  private async submitReady(): Promise<void> {
    const places = [...this.waiting].flatMap(({ place }) => (place ? [`${place.batch.name} ${place.element}`] : []));
    let room = this.settings.maxJobs - new Set(places).size;
    const unplaced = [...this.waiting].filter(({ place }) => !place);
    for (const tasks of groupBy(unplaced, (task) => JSON.stringify([task.task.work.cores, this.demandsOf(task)]))) {
      const packs = packed(
        tasks,
        (task) => (this.timeouts.has(task.key) ? undefined : task.estimate()),
        this.demandsOf(tasks[0]),
      );
      while (packs.length > 0 && room > 0 && !this.stopping.signal.aborted) {
        const array = packs.splice(0, Math.min(room, this.arraySize));
        room = (await this.submitArray(array)) ? room - array.length : 0;
      }
    }
  }

  /** False if Slurm has no room for it now. */
  private async submitArray(packs: readonly Waiting[][]): Promise<boolean> {
    const { cache, command, onNotice } = this.settings;
    const [[first]] = packs;
    const batch = Batch.create(cache.subfolder('slurm'), packs);
    const complaint = await submit({
      name: batch.name,
      logPattern: batch.logPattern,
      command: [batch.script, ...command, batch.folder],
      elements: packs.length,
      cores: first.task.work.cores,
      settings: this.demandsOf(first),
    });
    // When the answer is lost the jobs may be there all the same, and the queue will tell.
    if (complaint === undefined || /timed out|SIG(INT|TERM)/i.test(complaint)) {
      this.batches.add(batch);
      packs.forEach((pack, element) =>
        pack.forEach((task) => {
          task.place = { batch, element, misses: 0 };
        }),
      );
      return true;
    }
    batch.remove();
    if (!BUSY.test(complaint)) packs.flat().forEach((task) => task.settle({ cause: 'task', message: complaint }));
    else {
      onNotice(`${complaint.split('\n')[0]}; trying again with fewer jobs`);
      this.arraySize = Math.ceil(packs.length / 2);
    }
    return !BUSY.test(complaint);
  }

  /** After a timeout, a task gets twice the time, and a job of its own. */
  private demandsOf({ task, key }: Waiting): Waiting['task']['stage']['slurm'] {
    const { slurm } = task.stage;
    const timeouts = this.timeouts.get(key);
    return timeouts
      ? { ...slurm, pack: 1, time: slurm.time && Math.ceil((2 ** timeouts * secondsOf(slurm.time)) / 60) }
      : slurm;
  }
}

function elementOf({ place }: Waiting, elements: Queue): QueuedElement | undefined {
  return place && elements.get(`${place.batch.name} ${place.element}`);
}

function isQueued({ name, keys }: Batch, elements: Queue): boolean {
  return keys.some((_, element) => !hasEnded(elements.get(`${name} ${element}`) ?? { id: '', state: 'COMPLETED' }));
}

function isFinished(batch: Batch): boolean {
  return batch.endedKeys().size === batch.keys.flat().length;
}
