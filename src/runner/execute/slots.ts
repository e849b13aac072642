import { getOrCompute } from '../../base/remembered.js';

interface Waiting {
  readonly count: number;
  readonly start: () => void;
}

/**
 * Lends cores or GPUs by priority, and then strictly in turn. Otherwise a task that needs two could wait for ever behind
 * those that need one.
 */
export class Slots {
  private taken = 0;
  /** By priority. None is empty. */
  private readonly queues = new Map<number, Waiting[]>();

  constructor(readonly size: number) {}

  /** A task that wants more than there are gets them all. */
  async run<T>(wanted: number, priority: number, work: () => Promise<T>): Promise<T> {
    const count = Math.min(wanted, this.size);
    await new Promise<void>((start) => {
      getOrCompute(this.queues, priority, (): Waiting[] => []).push({ count, start });
      this.lend();
    });
    try {
      return await work();
    } finally {
      this.taken -= count;
      this.lend();
    }
  }

  private lend(): void {
    while (this.queues.size > 0) {
      const priority = Math.max(...this.queues.keys());
      const queue = this.queues.get(priority) as Waiting[];
      const { count, start } = queue[0];
      if (this.taken + count > this.size) return;
      queue.shift();
      if (queue.length === 0) this.queues.delete(priority);
      this.taken += count;
      start();
    }
  }
}
