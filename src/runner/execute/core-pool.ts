import PQueue from 'p-queue';

/** Lends cores to tasks. A task holds all of its cores from start to end, so timed tasks never compete. */
export class CorePool {
  private readonly cores: PQueue;
  // Tasks take their cores one task at a time, or two could each hold a part of what the other needs.
  private readonly admission = new PQueue({ concurrency: 1 });

  constructor(readonly size: number) {
    this.cores = new PQueue({ concurrency: size });
  }

  async run<T>(count: number, priority: number, work: () => Promise<T>): Promise<T> {
    let release = (): void => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    const takeCore = (): Promise<void> =>
      new Promise((taken) => {
        void this.cores.add(() => {
          taken();
          return released;
        });
      });
    await this.admission.add(() => Promise.all(Array.from({ length: Math.min(count, this.size) }, takeCore)), {
      priority,
    });
    try {
      return await work();
    } finally {
      release();
    }
  }
}
