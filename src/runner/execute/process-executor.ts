import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Entry } from '../cache/cache.js';
import type { Catalog } from '../stage.js';
import { TaskFailure, type Assignment, type Executor, type Failure, type Job } from './executor.js';
import { performJob } from './perform.js';

type Reply = { readonly progress: string } | { readonly entry: Entry } | { readonly failure: Failure };

const MOST_STDERR = 100_000;

/** Runs each job in a worker process, which is kept for the next. One that crashes or runs out of memory fails alone. */
export class ProcessExecutor implements Executor {
  private readonly workers = new Set<ChildProcess>();
  private readonly idle = new Set<ChildProcess>();

  /** `script` is a module that calls `serveJobs`. */
  constructor(private readonly script: string) {}

  async execute(job: Job, { onProgress }: Pick<Assignment, 'onProgress'>): Promise<Entry> {
    const [worker = this.startWorker()] = this.idle;
    this.idle.delete(worker);
    let stderr = '';
    const onStderr = (chunk: Buffer): void => void (stderr = (stderr + chunk.toString()).slice(-MOST_STDERR));
    let onReply: (reply: Reply) => void = () => {};
    let onEnd: (code: number | Error | null, signal?: string) => void = () => {};
    const ending = await new Promise<Exclude<Reply, { progress: string }>>((resolve) => {
      onReply = (reply): void => ('progress' in reply ? onProgress(reply.progress) : resolve(reply));
      onEnd = (code, signal): void =>
        resolve({ failure: { cause: 'task', message: describeDeath(code, signal, stderr) } });
      worker.stderr?.on('data', onStderr);
      worker.on('message', onReply).on('close', onEnd).on('error', onEnd).send(job);
    });
    worker.off('message', onReply).off('close', onEnd).off('error', onEnd).stderr?.off('data', onStderr);
    if ('entry' in ending) {
      if (stderr) process.stderr.write(stderr);
      if (this.workers.has(worker)) this.idle.add(worker);
      return ending.entry;
    }
    // A failure may have left a WebAssembly module in any state.
    await this.stop(worker);
    throw new TaskFailure({ ...ending.failure, log: stderr + (ending.failure.log ?? ending.failure.message) });
  }

  async close(): Promise<void> {
    await Promise.all([...this.workers].map((worker) => this.stop(worker)));
  }

  private startWorker(): ChildProcess {
    // Standard output belongs to the result.
    const worker = fork(this.script, [String(process.pid)], { stdio: ['ignore', 2, 'pipe', 'ipc'], execArgv: [] });
    const forget = (): void => {
      this.workers.delete(worker);
      this.idle.delete(worker);
    };
    this.workers.add(worker);
    return worker.on('error', forget).on('exit', forget);
  }

  private async stop(worker: ChildProcess): Promise<void> {
    if (this.workers.has(worker) && worker.kill('SIGKILL')) await once(worker, 'exit');
  }
}

function describeDeath(code: number | Error | null, signal: string | undefined, stderr: string): string {
  if (code instanceof Error) return `the worker could not be used: ${code.message}`;
  if (/heap out of memory|Allocation failed/i.test(stderr))
    return 'the worker ran out of memory. NODE_OPTIONS=--max-old-space-size=MB raises its limit.';
  if (signal === 'SIGKILL')
    return 'the worker was killed, as happens when the machine runs out of memory. Try fewer --jobs.';
  return `the worker stopped with ${signal ?? `exit code ${code}`}`;
}

/** A busy worker hears nothing, so a thread of its own ends it when the runner is gone. */
const WATCH = `
const parent = require('node:worker_threads').workerData;
setInterval(() => {
  try {
    if (process.ppid === parent && process.kill(parent, 0)) return;
  } catch {}
  process.kill(process.pid, 'SIGKILL');
}, 100);`;

/** The worker's side. */
export function serveJobs(catalog: Catalog): void {
  const reply = (message: Reply): void => void process.send?.(message);
  new Worker(WATCH, { eval: true, workerData: Number(process.argv[2]) }).unref();
  // Ctrl-C reaches every process of the terminal, and it is for the runner to act on it.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.on('message', (job: Job) => {
    performJob(catalog, job, (progress) => reply({ progress })).then(
      (entry) => reply({ entry }),
      ({ failure }: TaskFailure) => reply({ failure }),
    );
  });
}
