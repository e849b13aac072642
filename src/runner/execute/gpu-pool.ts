import { InputError } from '../../base/input-error.js';
import type { GpuDemand } from '../plan/task.js';

interface Waiting {
  readonly count: number;
  readonly priority: number;
  readonly start: (devices: string[]) => void;
}

/** Lends GPUs to tasks, each to one at a time. Devices are named as in CUDA_VISIBLE_DEVICES. */
export class GpuPool {
  private found?: Promise<{ readonly size: number; readonly free: string[] }>;
  private readonly waiting: Waiting[] = [];

  /** `find` is called only if a task asks. */
  constructor(private readonly find: () => Promise<readonly string[]>) {}

  /** `work` is given no list if the task asks nothing, or the machine has no GPU to give or to hide. */
  async run<T>(demand: GpuDemand | undefined, priority: number, work: (devices?: string[]) => Promise<T>): Promise<T> {
    if (!demand) return work();
    const { size, free } = await (this.found ??= this.find().then((all) => ({ size: all.length, free: [...all] })));
    if (demand.isRequired && demand.count > size)
      throw new InputError(`the stage has "gpus: ${demand.count}", and this run has ${size}. --gpus names them.`);
    if (size === 0) return work();
    if (demand.count === 0) return work([]);
    const devices = await new Promise<string[]>((start) => {
      this.waiting.push({ count: Math.min(demand.count, size), priority, start });
      this.waiting.sort((a, b) => b.priority - a.priority);
      this.lend(free);
    });
    try {
      return await work(devices);
    } finally {
      // At the front, as the worker that had them can be used again.
      free.unshift(...devices);
      this.lend(free);
    }
  }

  /** Strictly in turn, or a task that needs two could wait for ever behind those that need one. */
  private lend(free: string[]): void {
    while (this.waiting.length > 0 && this.waiting[0].count <= free.length) {
      const { count, start } = this.waiting.shift() as Waiting;
      start(free.splice(0, count));
    }
  }
}
