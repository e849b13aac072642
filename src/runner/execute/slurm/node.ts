import { messageOf } from '../../../base/input-error.js';
import { Cache } from '../../cache/cache.js';
import { keyOf } from '../../cache/key.js';
import { TaskFailure, type Failure } from '../executor.js';
import type { ProcessExecutor } from '../process-executor.js';
import type { Batch } from './batch.js';

/** What one element of a job array does on its node. A task that fails does not stop the rest of its pack. */
export async function runPack(batch: Batch, element: number, executor: ProcessExecutor): Promise<void> {
  for (const job of batch.jobsOf(element)) {
    const key = keyOf(job.record);
    let failure: Failure | undefined;
    try {
      if (job.isForced || !new Cache(job.cacheFolder).lookUp(key))
        await executor.execute(job, { onProgress: (text) => console.error(text) });
    } catch (error) {
      failure = error instanceof TaskFailure ? error.failure : { cause: 'task', message: messageOf(error) };
    }
    batch.noteEnding(key, failure);
  }
  await executor.close();
}
