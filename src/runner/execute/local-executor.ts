import { sizeOfFile } from '../../base/files/lookups.js';
import { sumOf } from '../../base/mean.js';
import { pathsIn } from '../../base/options.js';
import { ShellPool } from '../../base/processes/shell-pool.js';
import { bytesOf } from '../cache/cache.js';
import type { StageSpec } from '../spec/spec.js';
import type { Catalog } from '../stage.js';
import { isFailure, type Executor, type Job, type JobContext, type JobResult } from './executor.js';
import { performJob } from './perform.js';

/** Beyond these, the runner's one thread would hold tasks up, and a worker's own cost no longer matters. */
const LIGHT = { atOnce: 4, bytes: 1 << 20, seconds: 0.25 };

/**
 * Gives jobs to workers, but does a light one itself. A command runs in a shell of its own anyway, and passing it
 * through a worker takes longer than a short one does.
 */
export class LocalExecutor implements Executor {
  private readonly shells = new ShellPool();
  private readonly heavyStages = new Set<StageSpec>();
  private runningHere = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly workers: Executor,
  ) {}

  async execute(job: Job, context: JobContext): Promise<JobResult> {
    if (!this.isLight(job, context)) return this.workers.execute(job, context);
    this.runningHere++;
    const result = await performJob(this.catalog, job, context.onProgress, this.shells);
    this.runningHere--;
    const wasHeavy = !isFailure(result) && (result.seconds > LIGHT.seconds || bytesOf(result) > LIGHT.bytes);
    if (wasHeavy) this.heavyStages.add(context.task.stage);
    return result;
  }

  async close(): Promise<void> {
    await Promise.all([this.shells.close(), this.workers.close()]);
  }

  private isLight(job: Job, { task: { stage }, gpus, inputBytes }: JobContext): boolean {
    if (!stage.definition.onlyWaits || gpus || this.heavyStages.has(stage) || this.runningHere >= LIGHT.atOnce)
      return false;
    const files = Object.values(job.options).flatMap(pathsIn);
    return inputBytes() + sumOf(files.map(sizeOfFile)) <= LIGHT.bytes;
  }
}
