import type { Limits } from '../base/budget.js';
import { OutOfMemory } from '../base/memory.js';
import { startThread } from '../base/workers.js';
import type { Model } from '../learning/model.js';
import type { SolveSettings, TimedOutcome } from '../methods/solve.js';
import type { Incumbent } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { inSharedMemory, isLarge } from '../problem/sharing.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import type { TurnReport } from '../solvers/strategy-tally.js';
import { SolveProgress } from './solve-progress.js';

export interface SolveWorker {
  /** Goes on until it is done, or until `isCalledOff` holds 1. */
  warmUp(isCalledOff: Int32Array): Promise<void>;
  /** The model of the solves that follow. It may take megabytes, so it is sent once. */
  use(model: Model | undefined): Promise<void>;
  /** Checks the settings, and loads all that a solve with them needs. */
  load(settings: SentSettings): Promise<void>;
  /** Solves made-up problems of every kind, with the model if there is one. */
  rehearse(): Promise<void>;
  solve(problem: Problem, settings: SentSettings, isLogged: boolean): Promise<TimedOutcome>;
}

type SentSettings = Omit<SolveSettings, 'model' | 'onStart' | 'onIncumbent' | 'onTurn' | 'onLog'>;

export interface SolveEvents {
  start(): void;
  incumbent(incumbent: Incumbent): void;
  turn(report: TurnReport): void;
  log(line: string): void;
}

/** Both end the solve with the best solution so far. Only `stop` waits for the solver. */
export interface Interruptions {
  readonly stop?: AbortSignal;
  readonly abandon?: AbortSignal;
}

/** How long a cancelled solver may take to hand over what it has. */
const GRACE_MS = 2000;
/** The search of a large problem is ended once it is this share past its time limit, and has had a moment at least. */
const OVERRUN_SHARE = 0.05;
const SHORTEST_LIMIT_MS = 500;
const LONGEST_TIMER_MS = 2 ** 31;
const DEFAULT_TIME_LIMIT = 10;

export function limitsWithDefault({ timeLimit, iterations }: { timeLimit?: number; iterations?: number }): Limits {
  return { seconds: timeLimit ?? (iterations ? undefined : DEFAULT_TIME_LIMIT), iterations };
}

/** A thread for one solve after another. It keeps no process alive while it is idle. */
export class SolveThread {
  private progress = new SolveProgress(false);
  private readonly isWarmUpCalledOff = sharedFlag();
  private listeners: Pick<SolveSettings, 'onStart' | 'onIncumbent' | 'onLog'> = {};
  private worker?: ReturnType<typeof startThread<SolveWorker>>;
  private model?: Model;

  /** The thread starts at once, so that it loads while the caller reads the problem. */
  constructor() {
    this.started();
  }

  /** Lets the thread compile the search while the problem is being read. A failure shows in the solve. */
  warmUpSearch(): void {
    this.started()
      .api.warmUp(this.isWarmUpCalledOff)
      .catch(() => {});
  }

  load({ model, ...settings }: Omit<SolveSettings, 'onIncumbent' | 'onLog'>): Promise<void> {
    return this.working(model, (api) => api.load(settings));
  }

  rehearse(): Promise<void> {
    return this.working(this.model, (api) => api.rehearse());
  }

  async solve(
    problem: Problem,
    { model, onIncumbent, onLog, ...settings }: SolveSettings,
    { stop, abandon }: Interruptions,
  ): Promise<TimedOutcome> {
    this.progress = new SolveProgress(false);
    const cancellation = sharedFlag();
    let overrun: NodeJS.Timeout | undefined;
    const listening = new AbortController();
    const givenUp = new Promise<void>((giveUp) => {
      const cancel = (): void => {
        Atomics.store(cancellation, 0, 1);
        setTimeout(giveUp, GRACE_MS).unref();
      };
      const onStart = (): void => {
        this.progress = new SolveProgress(!model && (settings.method ?? 'solver') === 'solver');
        const cutAfter = hardLimitOf(problem, settings);
        if (cutAfter < LONGEST_TIMER_MS) overrun = setTimeout(giveUp, cutAfter);
      };
      this.listeners = { onStart, onIncumbent, onLog };
      if (stop?.aborted) cancel();
      stop?.addEventListener('abort', cancel, listening);
      abandon?.addEventListener('abort', () => giveUp(), listening);
    });
    const outcome = await this.working(model, (api) =>
      Promise.race([api.solve(inSharedMemory(problem), { ...settings, cancellation }, Boolean(onLog)), givenUp]),
    )
      .catch((error: unknown) => {
        if (!(error instanceof OutOfMemory) || !this.progress.hasSolution) throw error;
        return { ...this.progress.outcome(), notice: `the solve ended early: ${error.message}` };
      })
      .finally(() => {
        listening.abort();
        clearTimeout(overrun);
      });
    if (outcome) return outcome;
    const soFar = this.progress.outcome();
    await this.close();
    return soFar;
  }

  /** A later solve starts a new thread. */
  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    this.model = undefined;
    await worker?.stop();
  }

  /** A thread that has failed may be in any state, so it is not used again. */
  private async working<T>(model: Model | undefined, work: (api: SolveWorker) => Promise<T>): Promise<T> {
    const { api, thread } = this.started();
    thread.ref();
    Atomics.store(this.isWarmUpCalledOff, 0, 1);
    try {
      if (model !== this.model) await api.use(model);
      this.model = model;
      return await work(api);
    } catch (error) {
      await this.close();
      throw error;
    } finally {
      thread.unref();
    }
  }

  private started(): ReturnType<typeof startThread<SolveWorker>> {
    if (this.worker) return this.worker;
    const listeners: SolveEvents = {
      start: () => this.listeners.onStart?.(),
      incumbent: (incumbent) => {
        this.progress.addIncumbent(incumbent);
        this.listeners.onIncumbent?.(incumbent);
      },
      turn: (report) => this.progress.addTurn(report),
      log: (line) => this.listeners.onLog?.(line),
    };
    this.worker = startThread<SolveWorker, SolveEvents>('#solve-worker', listeners, { UnsupportedProblem });
    this.worker.thread.unref();
    return this.worker;
  }
}

/** In milliseconds. One step of setting up a large problem can take seconds, and only ending the thread cuts that short. */
function hardLimitOf(problem: Problem, { solver, limits: { seconds = Infinity } }: SentSettings): number {
  return solver === 'search' && isLarge(problem)
    ? Math.max(SHORTEST_LIMIT_MS, 1000 * (1 + OVERRUN_SHARE) * seconds)
    : Infinity;
}

function sharedFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}
