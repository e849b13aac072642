import type { Entry } from '../cache/cache.js';
import type { TaskRecord } from '../cache/key.js';
import { provenanceOf } from '../plan/provenance.js';
import type { Results } from '../plan/results.js';
import type { Task } from '../plan/task.js';
import type { Job } from './executor.js';

/** For a task whose inputs have all finished. */
export function jobOf(task: Task, record: TaskRecord, results: Results): Omit<Job, 'cacheFolder' | 'isForced'> {
  const { uses, gather, definition } = task.stage;
  const formatNameOf = ({ stage }: Task): string => stage.definition.output.name;
  const inputs = Object.entries(task.inputs);
  const open = definition.hasOpenInputs ? inputs : [];
  return {
    uses,
    gather,
    record,
    options: task.work.options,
    provenance: definition.readsProvenance ? provenanceOf(task, results) : undefined,
    inputFormats: Object.fromEntries(open.map(([name, tasks]) => [name, tasks.map(formatNameOf)])),
    inputFacts: Object.fromEntries(inputs.map(([name, [first]]) => [name, (results.entryOf(first) as Entry).facts])),
  };
}
