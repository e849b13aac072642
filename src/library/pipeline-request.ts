import { availableParallelism } from 'node:os';
import { catalog } from '../../stages/catalog/catalog.js';
import { inPackage } from '../base/files/package-folder.js';
import { Cache } from '../runner/cache/cache.js';
import type { Executor } from '../runner/execute/executor.js';
import { LocalExecutor } from '../runner/execute/local-executor.js';
import { ProcessExecutor } from '../runner/execute/process-executor.js';
import type { PipelineRequest, RunRequest } from '../runner/run.js';

export const EXECUTOR_NAMES = ['local', 'slurm'] as const;

/** The flags that say which tasks are meant, and where their results go. */
export interface PipelineFlags extends Pick<PipelineRequest, 'until' | 'force'> {
  readonly set?: readonly string[];
  readonly cacheDir: string;
  readonly readCache?: readonly string[];
  readonly artifactsDir?: string;
}

export interface RunFlags extends PipelineFlags, Pick<RunRequest, 'name' | 'gpus' | 'retries' | 'keepGoing'> {
  readonly executor?: (typeof EXECUTOR_NAMES)[number];
  readonly jobs?: number;
}

const DEFAULT_SLURM_JOBS = 500;

export function requestOf(file: string, flags: PipelineFlags): PipelineRequest {
  const { set: settings, cacheDir: cacheFolder, readCache: readCaches, artifactsDir: artifactsFolder } = flags;
  return { ...flags, file, catalog, settings, cacheFolder, readCaches, artifactsFolder };
}

export async function runRequestOf(
  file: string,
  flags: RunFlags,
  onNotice: (text: string) => void = () => {},
): Promise<RunRequest> {
  const executor = await executorOf(flags, onNotice);
  return { ...requestOf(file, flags), executor, cores: flags.jobs ?? availableParallelism() };
}

async function executorOf({ executor, jobs, cacheDir }: RunFlags, onNotice: (text: string) => void): Promise<Executor> {
  if (executor === 'slurm') {
    const { SlurmExecutor } = await import('../runner/execute/slurm/slurm-executor.js');
    const command = [process.execPath, inPackage('dist/slurm-node.js')];
    const maxJobs = jobs ?? DEFAULT_SLURM_JOBS;
    return SlurmExecutor.connect({ cache: new Cache(cacheDir), command, maxJobs, onNotice });
  }
  if (jobs && jobs > availableParallelism())
    onNotice(`--jobs ${jobs} is more than the ${availableParallelism()} cores here, so timed tasks will compete.`);
  return new LocalExecutor(catalog, new ProcessExecutor(inPackage('dist/worker.js')));
}
