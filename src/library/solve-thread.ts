import type { Limits } from '../base/budget.js';
import { startThread } from '../base/workers.js';
import type { SolveSettings, TimedOutcome } from '../methods/solve.js';
import type { Incumbent } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';

export interface SolveWorker {
  /** Goes on until it is done, or until `isCalledOff` holds 1. */
  warmUp(isCalledOff: Int32Array): Promise<void>;
  solve(problem: Problem, settings: Omit<SolveSettings, 'onIncumbent' | 'onLog'>): Promise<TimedOutcome>;
}

export interface SolveEvents {
  incumbent(incumbent: Incumbent): void;
  log(line: string): void;
}

/** Both end the solve with the best solution so far. Only `stop` waits for the solver. */
interface Interruptions {
  readonly stop?: AbortSignal;
  readonly abandon?: AbortSignal;
}

/** How long a cancelled solver may take to hand over what it has. */
const GRACE_MS = 2000;
const DEFAULT_TIME_LIMIT = 10;

export function limitsWithDefault({ timeLimit, iterations }: { timeLimit?: number; iterations?: number }): Limits {
  return { seconds: timeLimit ?? (iterations ? undefined : DEFAULT_TIME_LIMIT), iterations };
}

/** A thread for one solve. It keeps no process alive until it is used. */
export class SolveThread {
  private readonly incumbents: Incumbent[] = [];
  private readonly isWarmUpCalledOff = sharedFlag();
  private listeners: Pick<SolveSettings, 'onIncumbent' | 'onLog'> = {};
  private readonly worker = startThread<SolveWorker, SolveEvents>(
    '#solve-worker',
    {
      incumbent: (incumbent) => {
        this.incumbents.push(incumbent);
        this.listeners.onIncumbent?.(incumbent);
      },
      log: (line) => this.listeners.onLog?.(line),
    },
    { UnsupportedProblem },
  );

  constructor() {
    this.worker.thread.unref();
  }

  /** Lets the thread compile the search while the problem is being read. A failure shows in the solve. */
  warmUpSearch(): void {
    this.worker.api.warmUp(this.isWarmUpCalledOff).catch(() => {});
  }

  async solve(
    problem: Problem,
    { onIncumbent, onLog, ...settings }: SolveSettings,
    { stop, abandon }: Interruptions,
  ): Promise<TimedOutcome> {
    this.listeners = { onIncumbent, onLog };
    this.worker.thread.ref();
    Atomics.store(this.isWarmUpCalledOff, 0, 1);
    const cancellation = sharedFlag();
    const solved = this.worker.api.solve(problem, { ...settings, cancellation });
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
    try {
      return await Promise.race([solved, givenUp.then(() => this.outcomeSoFar(startedAt))]);
    } finally {
      listening.abort();
      await this.worker.stop();
    }
  }

  private outcomeSoFar(startedAt: number): TimedOutcome {
    const { incumbents } = this;
    const seconds = (performance.now() - startedAt) / 1000;
    return { status: incumbents.length > 0 ? 'feasible' : 'unknown', incumbents, seconds };
  }
}

function sharedFlag(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}
