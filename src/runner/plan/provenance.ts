import { byKey } from '../../base/group.js';
import type { Entry } from '../cache/cache.js';
import type { PastStage } from '../provenance.js';
import { lineageOf, type Task } from './task.js';

/** All that led to a task, each stage after those that it reads. Like a record, it holds no path or stage id. */
export function pastOf({ inputs }: Task, finished: (task: Task) => Entry): PastStage[] {
  const byStage = byKey(lineageOf(Object.values(inputs).flat()), ({ stage }) => stage.id);
  const sourcesOf = (id: string): [input: string, ids: string[]][] =>
    [...(byStage.get(id)?.[0].stage.wiring ?? [])].map(([name, references]) => [
      name,
      references.map(({ stage }) => stage).filter((source) => byStage.has(source)),
    ]);
  const ordered = new Set<string>();
  const visit = (id: string): void => {
    if (ordered.has(id)) return;
    for (const [, sources] of sourcesOf(id)) sources.forEach(visit);
    ordered.add(id);
  };
  [...byStage.keys()].forEach(visit);
  const [ids, seen] = [[...ordered], new Set<string>()];
  return ids.map((id) => {
    const tasks = byStage.get(id) as Task[];
    return {
      kind: tasks[0].stage.definition.kind,
      code: tasks[0].work.code,
      inputs: Object.fromEntries(
        sourcesOf(id).map(([name, sources]) => [name, sources.map((each) => ids.indexOf(each))]),
      ),
      tasks: tasks.map((task) => {
        const { record, facts, files, seconds, machine } = finished(task);
        const identity = JSON.stringify(record);
        const isTwin = seen.size === seen.add(identity).size;
        return {
          ...{ labels: task.labels, options: record.options, tools: record.tools, facts, machine, isTwin },
          coreSeconds: seconds * task.work.cores,
          files: Object.fromEntries(Object.entries(files).map(([name, { hash }]) => [name, hash])),
        };
      }),
    };
  });
}
