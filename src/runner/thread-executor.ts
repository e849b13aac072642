import { parentPort, Worker } from 'node:worker_threads';
import { messageOf } from '../files/input-error.js';
import type { Entry } from './cache.js';
import { performJob, type Executor, type Job } from './executor.js';
import type { Catalog } from './stage.js';

type Reply = { readonly progress: string } | { readonly entry: Entry } | { readonly failure: string };

/** Runs each job on a worker thread, which is kept for the next. Threads cannot outlive the runner. */
export class ThreadExecutor implements Executor {
  private readonly workers = new Set<Worker>();
  private readonly idle = new Set<Worker>();

  /** `script` is a module that calls `serveJobs`. */
  constructor(private readonly script: URL) {}

  async execute(job: Job, onProgress: (text: string) => void): Promise<Entry> {
    const [worker = this.startWorker()] = this.idle;
    this.idle.delete(worker);
    let stopListening = (): void => {};
    try {
      return await new Promise<Entry>((resolve, reject) => {
        const onReply = (reply: Reply): void => {
          if ('progress' in reply) onProgress(reply.progress);
          else if ('entry' in reply) resolve(reply.entry);
          else reject(new Error(reply.failure));
        };
        const onExit = (code: number): void => reject(new Error(`the worker stopped with exit code ${code}`));
        worker.on('message', onReply).on('error', reject).on('exit', onExit).postMessage(job);
        stopListening = (): void => void worker.off('message', onReply).off('error', reject).off('exit', onExit);
      }).then((entry) => {
        this.idle.add(worker);
        return entry;
      });
    } catch (error) {
      // A failure may have left a WebAssembly module in any state.
      await worker.terminate();
      throw error;
    } finally {
      stopListening();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.workers].map((worker) => worker.terminate()));
  }

  private startWorker(): Worker {
    const worker = new Worker(this.script, { stdout: true });
    // Standard output belongs to the result.
    worker.stdout.on('data', (chunk: Buffer) => process.stderr.write(chunk));
    const forget = (): void => {
      this.workers.delete(worker);
      this.idle.delete(worker);
    };
    this.workers.add(worker);
    return worker.on('error', forget).on('exit', forget);
  }
}

/** The worker's side. */
export function serveJobs(catalog: Catalog): void {
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  parentPort?.on('message', (job: Job) => {
    performJob(catalog, job, (progress) => reply({ progress })).then(
      (entry) => reply({ entry }),
      (error: unknown) => reply({ failure: messageOf(error) }),
    );
  });
}
