import { byKey } from '../../base/group.js';
import type { Entry } from '../cache/cache.js';
import type { ProvenanceStage, ProvenanceTask } from '../provenance.js';
import type { Results } from './results.js';
import { lineageOf, type Task } from './task.js';

/** The finished tasks behind a task, by stage, each stage after those that it reads. */
export function provenanceOf({ inputs }: Task, results: Results): ProvenanceStage[] {
  const finished = [...lineageOf(Object.values(inputs).flat())].filter((task) => results.entryOf(task));
  const continued = new Set(finished.map(({ trial }) => trial?.previous));
  const byStage = byKey(finished, ({ stage }) => stage.id);
  const tasksOf = (id: string): Task[] => byStage.get(id) ?? [];
  const sourcesOf = (id: string): [input: string, ids: string[]][] =>
    [...tasksOf(id)[0].stage.wiring].map(([name, references]) => [
      name,
      references.map(({ stage }) => stage).filter((source) => byStage.has(source)),
    ]);
  const ordered = new Set<string>();
  const visit = (id: string): void => {
    if (ordered.has(id)) return;
    for (const [, sources] of sourcesOf(id)) sources.forEach(visit);
    ordered.add(id);
  };
  for (const id of byStage.keys()) visit(id);

  const ids = [...ordered];
  const seen = new Set<string>();
  return ids.map((id) => {
    const [{ stage, work }] = tasksOf(id);
    const places = sourcesOf(id).map(([name, sources]) => [name, sources.map((each) => ids.indexOf(each))] as const);
    const tasks = tasksOf(id).map((task) => {
      const identity = JSON.stringify(results.entryOf(task)?.record);
      const isDuplicate = seen.has(identity);
      seen.add(identity);
      return { ...describeTask(task, results, continued.has(task)), isDuplicate };
    });
    return { kind: stage.definition.kind, code: work.code, inputs: Object.fromEntries(places), tasks };
  });
}

function describeTask(task: Task, results: Results, isContinued: boolean): Omit<ProvenanceTask, 'isDuplicate'> {
  const { record, attachments = {}, machine, metrics } = results.entryOf(task) as Entry;
  const coreSecondsOf = (each: Task): number => (results.entryOf(each)?.seconds ?? 0) * each.work.cores;
  const singleInputs = Object.entries(task.inputs).filter(([, tasks]) => tasks.length === 1);
  return {
    labels: task.labels,
    options: record.options,
    tools: record.tools,
    attachments: Object.fromEntries(Object.entries(attachments).map(([name, { hash }]) => [name, hash])),
    metrics,
    rung: task.trial && record.rung && { option: record.rung.option, budget: task.trial.rung.budget, isContinued },
    phase: task.stage.definition.phaseOf?.(task.labels),
    coreSeconds: coreSecondsOf(task),
    inputCoreSeconds: Object.fromEntries(singleInputs.map(([name, [input]]) => [name, coreSecondsOf(input)])),
    machine,
  };
}
