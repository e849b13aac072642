import type { Entry } from '../cache/cache.js';
import { keyOf, type TaskRecord } from '../cache/key.js';
import { provenanceOf } from '../plan/provenance.js';
import { lineageOf, type Task } from '../plan/task.js';
import type { Costs } from '../stage.js';
import { entryOf, type Results } from './events.js';
import type { Job } from './executor.js';

/** All of the task's inputs have finished. */
export function jobOf(task: Task, record: TaskRecord, results: Results): Omit<Job, 'cacheFolder' | 'isForced'> {
  const { uses, gather, definition } = task.stage;
  const finished = (input: Task): Entry => entryOf(results.get(input)) as Entry;
  const inputs = Object.entries(task.inputs);
  const costed = inputs.filter(([name]) => definition.inputs[name].isCosted);
  const open = definition.hasOpenInputs ? inputs : [];
  return {
    uses,
    gather,
    record,
    options: task.work.options,
    provenance: definition.readsProvenance ? provenanceOf(task, finished) : undefined,
    inputFormats: Object.fromEntries(open.map(([name, tasks]) => [name, tasks.map(formatNameOf)])),
    inputFacts: Object.fromEntries(inputs.map(([name, [first]]) => [name, finished(first).facts])),
    inputCosts: Object.fromEntries(costed.map(([name, tasks]) => [name, costOf(tasks, finished)])),
  };
}

function formatNameOf({ stage }: Task): string {
  return stage.definition.output.name;
}

/** Equal tasks count once, as they ran once. */
function costOf(tasks: readonly Task[], finished: (task: Task) => Entry): Costs {
  const distinct = new Map([...lineageOf(tasks)].map((task) => [keyOf(finished(task).record), task]));
  const costs: Record<string, number> = {};
  for (const task of distinct.values()) {
    const { record, seconds } = finished(task);
    costs[record.kind] = (costs[record.kind] ?? 0) + seconds * task.work.cores;
  }
  return costs;
}
