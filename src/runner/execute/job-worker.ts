import { serve } from '../../base/workers.js';
import type { Entry } from '../cache/cache.js';
import type { Catalog } from '../stage.js';
import { TaskFailure, type Failure, type Job } from './executor.js';
import { performJob } from './perform.js';

export interface JobWorker {
  perform(job: Job): Promise<{ readonly entry: Entry } | { readonly failure: Failure }>;
}

export interface JobEvents {
  progress(text: string): void;
}

/** The worker's side of a `ProcessExecutor`. */
export function serveJobs(catalog: Catalog): void {
  serve<JobWorker, JobEvents>((emit) => ({
    async perform(job) {
      try {
        return { entry: await performJob(catalog, job, (text) => emit('progress', text)) };
      } catch (error) {
        return { failure: (error as TaskFailure).failure };
      }
    },
  }));
}
