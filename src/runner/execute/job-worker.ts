import { serve } from '../../base/workers.js';
import type { Catalog } from '../stage.js';
import type { Job, JobResult } from './executor.js';
import { performJob } from './perform.js';

export interface JobWorker {
  perform(job: Job): Promise<JobResult>;
}

export interface JobEvents {
  progress(text: string): void;
}

/** The worker's side of a `ProcessExecutor`. */
export function serveJobs(catalog: Catalog): void {
  serve<JobWorker, JobEvents>((emit) => ({
    perform: (job) => performJob(catalog, job, (text) => emit('progress', text)),
  }));
}
