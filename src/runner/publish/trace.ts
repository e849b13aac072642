import { relative, resolve } from 'node:path';
import { InputError } from '../../base/input-error.js';
import type { Cache } from '../cache/cache.js';
import type { TaskRecord } from '../cache/key.js';
import { readManifest, type PublishedTask } from './manifest.js';

export type TracedTask = PublishedTask & Partial<Pick<TaskRecord, 'kind' | 'code' | 'options' | 'tools'>>;

/** The tasks behind a file, task or stage of the last run, nearest first. One that has left the cache has only its key. */
export function traceOf(target: string, artifacts: string, cache: Cache): TracedTask[] {
  const { files, tasks } = readManifest(artifacts);
  const names = [target, relative(artifacts, resolve(target)).replaceAll('\\', '/')];
  const sources = [files.find(({ name }) => names.includes(name))?.source ?? names].flat();
  const lineage = new Set(tasks.filter(({ id }) => sources.includes(id) || sources.includes(id.split('/')[0])));
  if (lineage.size === 0)
    throw new InputError(`"${target}" is no file, task or stage that a run has left in ${artifacts}`);
  const byId = new Map(tasks.map((task) => [task.id, task]));
  for (const { inputs } of lineage) {
    for (const input of Object.values(inputs).flat())
      if (byId.has(input)) lineage.add(byId.get(input) as PublishedTask);
  }
  return [...lineage].map((task) => {
    const { record: { kind, code, options, tools } = {}, seconds } = cache.readEntry(task.key) ?? {};
    return { ...task, kind, code, options, tools, seconds: task.seconds ?? seconds };
  });
}
