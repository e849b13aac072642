import type { Entry } from '../cache/cache.js';
import type { TaskRecord } from '../cache/key.js';
import { provenanceOf } from '../plan/provenance.js';
import { entryOf, type Results } from '../plan/results.js';
import type { Task } from '../plan/task.js';
import type { Job } from './executor.js';

/** All of the task's inputs have finished. */
export function jobOf(task: Task, record: TaskRecord, results: Results): Omit<Job, 'cacheFolder' | 'isForced'> {
  const { uses, gather, definition } = task.stage;
  const finished = (input: Task): Entry => entryOf(results.get(input)) as Entry;
  const inputs = Object.entries(task.inputs);
  const open = definition.hasOpenInputs ? inputs : [];
  return {
    uses,
    gather,
    record,
    options: task.work.options,
    provenance: definition.readsProvenance ? provenanceOf(task, (input) => entryOf(results.get(input))) : undefined,
    inputFormats: Object.fromEntries(open.map(([name, tasks]) => [name, tasks.map(formatNameOf)])),
    inputFacts: Object.fromEntries(inputs.map(([name, [first]]) => [name, finished(first).facts])),
  };
}

function formatNameOf({ stage }: Task): string {
  return stage.definition.output.name;
}
