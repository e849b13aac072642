import { messageOf } from '../../../base/input-error.js';
import { Cache } from '../../cache/cache.js';
import { keyOf } from '../../cache/key.js';
import type { Catalog } from '../../stage.js';
import { TaskFailure, type Failure, type Job } from '../executor.js';
import type { ProcessExecutor } from '../process-executor.js';
import type { Batch } from './batch.js';

/** What one element of a job array does on its node. A task that fails does not stop the rest of its pack. */
export async function runPack(
  batch: Batch,
  element: number,
  catalog: Catalog,
  executor: ProcessExecutor,
): Promise<void> {
  for (const job of batch.jobsOf(element)) {
    const key = keyOf(job.record);
    let failure: Failure | undefined;
    try {
      await assertSameTools(job, catalog);
      if (job.isForced || !new Cache(job.cacheFolder).lookUp(key))
        await executor.execute(job, { onProgress: (text) => console.error(text) });
    } catch (error) {
      failure = error instanceof TaskFailure ? error.failure : { cause: 'task', message: messageOf(error) };
    }
    batch.noteEnding(key, failure);
  }
  await executor.close();
}

/** Otherwise a result would be cached under the version of a solver that did not make it. */
async function assertSameTools({ record }: Job, catalog: Catalog): Promise<void> {
  for (const [tool, planned] of Object.entries(record.tools)) {
    const found = await catalog.versionOf(tool);
    if (found !== planned) throw new Error(`the node has ${tool} ${found}, and the run was planned with ${planned}`);
  }
}
