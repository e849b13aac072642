import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Budget } from '../../base/budget.js';
import { startThread } from '../../base/workers.js';
import type { HighsEvents, HighsWorker } from './protocol.js';

const WATCH_MS = 10;
/** HiGHS mostly stops by itself this soon after its limit, which spares starting it again. */
const SECONDS_TO_OBEY = 0.25;
/** The most that its option for the time limit is given. */
const LONGEST_LIMIT = 1e9;

const idle: HighsThread[] = [];
/** V8 shares a module's optimised code among threads while any holds it. So a new thread is as quick as the one it replaces. */
let held: Promise<WebAssembly.Module> | undefined;

/** HiGHS looks at its clock only now and then, and at times never, so it runs on a thread that can be ended. */
export class HighsThread {
  isEnded = false;
  private listeners: Partial<HighsEvents> = {};
  private readonly worker = startThread<HighsWorker, HighsEvents>('#highs-worker', {
    solution: (x) => this.listeners.solution?.(x),
    bound: (value) => this.listeners.bound?.(value),
    log: (line) => this.listeners.log?.(line),
  });
  readonly version = this.worker.api.version();

  /** Lends a thread that nothing else is using. An idle one keeps no process alive. */
  static async borrow<T>(use: (thread: HighsThread) => Promise<T>): Promise<T> {
    held ??= readFile(createRequire(import.meta.url).resolve('highs/runtime')).then((bytes) =>
      WebAssembly.compile(bytes),
    );
    await held;
    const thread = idle.pop() ?? new HighsThread();
    thread.worker.thread.ref();
    try {
      await thread.version;
      return await use(thread);
    } finally {
      thread.worker.thread.unref();
      if (!thread.isEnded) idle.push(thread);
    }
  }

  /** Nothing if the budget ran out, and the thread had to be ended. `call` gets the seconds that are left. */
  async within<T>(
    budget: Budget,
    call: (api: HighsWorker, seconds: number) => Promise<T>,
    listeners: Partial<HighsEvents> = {},
  ): Promise<T | undefined> {
    if (this.isEnded || budget.remaining() === 0) return undefined;
    this.listeners = listeners;
    let watch: NodeJS.Timeout | undefined;
    const overrun = new Promise<undefined>((resolve) => {
      watch = setInterval(() => {
        if (budget.isCancelled() || budget.elapsed() > budget.seconds + SECONDS_TO_OBEY) resolve(undefined);
      }, WATCH_MS);
    });
    let result: T | undefined;
    try {
      result = await Promise.race([call(this.worker.api, Math.min(budget.remaining(), LONGEST_LIMIT)), overrun]);
      return result;
    } finally {
      clearInterval(watch);
      this.listeners = {};
      this.isEnded = result === undefined;
      if (this.isEnded) await this.worker.stop();
    }
  }
}

/** Starts HiGHS if it is not waiting already, so that a clock that starts next need not pay for that. Gives its version. */
export function loadHighs(): Promise<string> {
  return HighsThread.borrow((thread) => thread.version);
}
