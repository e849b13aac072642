import type { Limits } from '../base/budget.js';
import { startThread } from '../base/workers.js';
import type { Model } from '../learning/model.js';
import type { SolveSettings, TimedOutcome } from '../methods/solve.js';
import type { Incumbent } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';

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

type SentSettings = Omit<SolveSettings, 'model' | 'onIncumbent' | 'onLog'>;

export interface SolveEvents {
  incumbent(incumbent: Incumbent): void;
  log(line: string): void;
}

/** Both end the solve with the best solution so far. Only `stop` waits for the solver. */
export interface Interruptions {
  readonly stop?: AbortSignal;
  readonly abandon?: AbortSignal;
}

/** How long a cancelled solver may take to hand over what it has. */
const GRACE_MS = 2000;
const DEFAULT_TIME_LIMIT = 10;

export function limitsWithDefault({ timeLimit, iterations }: { timeLimit?: number; iterations?: number }): Limits {
  return { seconds: timeLimit ?? (iterations ? undefined : DEFAULT_TIME_LIMIT), iterations };
}

/** A thread for one solve after another. It keeps no process alive while it is idle. */
export class SolveThread {
  private incumbents: Incumbent[] = [];
  private readonly isWarmUpCalledOff = sharedFlag();
  private listeners: Pick<SolveSettings, 'onIncumbent' | 'onLog'> = {};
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
    this.listeners = { onIncumbent, onLog };
    this.incumbents = [];
    const cancellation = sharedFlag();
    const startedAt = performance.now();
    const listening = new AbortController();
    const givenUp = new Promise<void>((giveUp) => {
      const cancel = (): void => {
        Atomics.store(cancellation, 0, 1);
        setTimeout(giveUp, GRACE_MS).unref();
      };
      if (stop?.aborted) cancel();
      stop?.addEventListener('abort', cancel, listening);
      abandon?.addEventListener('abort', () => giveUp(), listening);
    });
    const outcome = await this.working(model, (api) =>
      Promise.race([api.solve(problem, { ...settings, cancellation }, Boolean(onLog)), givenUp]),
    ).finally(() => listening.abort());
    if (outcome) return outcome;
    const soFar = this.outcomeSoFar(startedAt);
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
      incumbent: (incumbent) => {
        this.incumbents.push(incumbent);
        this.listeners.onIncumbent?.(incumbent);
      },
      log: (line) => this.listeners.onLog?.(line),
    };
    this.worker = startThread<SolveWorker, SolveEvents>('#solve-worker', listeners, { UnsupportedProblem });
    this.worker.thread.unref();
    return this.worker;
  }

  private outcomeSoFar(startedAt: number): TimedOutcome {
    const { incumbents } = this;
    const seconds = (performance.now() - startedAt) / 1000;
    return { status: incumbents.length > 0 ? 'feasible' : 'unknown', incumbents, seconds, strategies: [] };
  }
}

function sharedFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}
