import { Cache } from '../../cache/cache.js';
import { keyOf } from '../../cache/key.js';
import type { Failure } from '../../plan/results.js';
import { failureOf, isFailure, type Job } from '../executor.js';
import type { ProcessExecutor } from '../process-executor.js';
import type { Batch } from './batch.js';
import { awaitFiles, lookUpAfresh, refreshFolders } from './shared-files.js';
import { DEFAULT_TIMING } from './timing.js';

/** What one element of a job array does on its node. A task that fails does not stop the rest of its pack. */
export async function runPack(batch: Batch, element: number, executor: ProcessExecutor): Promise<void> {
  const { jobs, fileMs = DEFAULT_TIMING.fileMs } = batch.packOf(element);
  // Every input was written before the array was submitted, so one wait serves the whole pack.
  const deadline = performance.now() + fileMs;
  const run = async (job: Job, key: string): Promise<Failure | undefined> => {
    const cache = new Cache(job.cacheFolder);
    if (!job.isForced && lookUpAfresh(cache, key)) return undefined;
    // An input that does not show here yet would count as damage, and be made again.
    await awaitFiles(cache, inputFilesOf(job, cache), deadline);
    refreshFolders(cache, [cache.pathOf('checkpoints', key)]);
    const result = await executor.execute(job, { onProgress: (text) => console.error(text) });
    return isFailure(result) ? result : undefined;
  };
  for (const job of jobs) {
    const key = keyOf(job.record);
    batch.noteEnding(key, await run(job, key).catch(failureOf));
  }
  await executor.close();
}

function inputFilesOf({ record, provenance = [] }: Job, cache: Cache): string[] {
  const attached = provenance.flatMap(({ tasks }) => tasks.flatMap(({ attachments }) => Object.values(attachments)));
  const hashes = [...Object.values(record.inputs).flat(), ...attached, record.rung?.state ?? []].flat();
  return hashes.map((hash) => cache.objects.pathOf(hash));
}
