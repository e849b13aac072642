import { rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { placeAtomically, writeAtomically } from '../../base/files/atomic-write.js';
import { formatCsv } from '../../base/files/csv.js';
import { digest } from '../../base/files/digest.js';
import { pathsIn } from '../../base/options.js';
import type { Cache } from '../cache/cache.js';
import { entryOf, type Results } from '../execute/events.js';
import type { Failure } from '../execute/executor.js';
import type { Plan, Task } from '../plan/task.js';
import { readManifest, writeManifest, type PublishedTask } from './manifest.js';

interface Content {
  readonly hash: string;
  readonly source: string;
  readonly write: (file: string) => void;
}

export const FAILURE_LOG = 'failure.log';

/** Makes the folder show this run: copies of the tasks' files, and a table for each stage. Gives the summary files. */
export function publish(plan: Plan, results: Results, cache: Cache, folder: string): string[] {
  const { contents, summaries } = contentsOf(plan, results, cache);
  const before = readManifest(folder);
  const earlier = new Map(before.files.map((file) => [file.name, file]));
  const modifiedAt = (name: string): number => statSync(`${folder}/${name}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const tasks = publishedTasks(results);
  const planned = new Set(plan.stages.flatMap((stage) => stage.tasks.map(({ id }) => id)));
  // A run of a part of the pipeline leaves the files of the rest as they are.
  const isElsewhere = (id: string): boolean => plan.isPartial === true && !planned.has(id);
  const files = before.files.filter(({ name, source }) => !contents.has(name) && isElsewhere(source));
  for (const { name, source, modified } of before.files)
    if (!contents.has(name) && !isElsewhere(source) && modified === modifiedAt(name)) remove(folder, name);
  for (const [name, { hash, source, write }] of contents) {
    const known = earlier.get(name);
    const isCurrent = known?.hash === hash && known.modified === modifiedAt(name);
    if (!isCurrent) placeAtomically(join(folder, name), write);
    files.push({ name, hash, source, modified: isCurrent ? known.modified : modifiedAt(name) });
  }
  for (const [task, { outcome }] of results)
    if (outcome === 'ran' && modifiedAt(`${task.id}/${FAILURE_LOG}`) > 0) remove(folder, `${task.id}/${FAILURE_LOG}`);
  writeManifest(folder, { files, tasks: tasks.concat(before.tasks.filter(({ id }) => isElsewhere(id))) });
  return summaries;
}

/** At once, as the run may go on for days. */
export function publishFailure(task: Task, failure: Failure, folder: string): void {
  try {
    if (failure.cause !== 'damage') writeAtomically(join(folder, task.id, FAILURE_LOG), logOf(failure));
  } catch {
    // The failure is reported anyway, and may well be that nothing can be written.
  }
}

function logOf({ log, message }: Failure): string {
  return `${log ?? message}\n`;
}

function contentsOf(
  plan: Plan,
  results: Results,
  cache: Cache,
): { contents: Map<string, Content>; summaries: string[] } {
  const contents = new Map<string, Content>();
  const summaries = new Set<string>();
  const addText = (name: string, source: string, text: string): void => {
    contents.set(name, { source, hash: digest(text), write: (file) => writeFileSync(file, text) });
  };
  for (const { stage, tasks } of plan.stages) {
    const rows = tasks.map((task) => {
      const result = results.get(task);
      const entry = entryOf(result);
      if (result && 'failure' in result) addText(`${task.id}/${FAILURE_LOG}`, task.id, logOf(result.failure));
      for (const [name, { hash }] of Object.entries(entry?.files ?? {})) {
        const isOnTop = plan.summaryTasks.includes(task);
        if (isOnTop) summaries.add(name);
        const write = (file: string): void => cache.objects.copyTo(hash, file);
        contents.set(isOnTop ? name : `${task.id}/${name}`, { hash, source: task.id, write });
      }
      return { ...task.labels, ...entry?.facts, taskSeconds: entry && Number(entry.seconds.toFixed(3)) };
    });
    if (!contents.has(`${stage.id}/tasks.csv`)) addText(`${stage.id}/tasks.csv`, stage.id, formatCsv(rows));
  }
  return { contents, summaries: [...summaries] };
}

function publishedTasks(results: Results): PublishedTask[] {
  return [...results].flatMap(([{ id, inputs, work }, result]) => {
    if (!('key' in result)) return [];
    const paths = Object.entries(work.options)
      .map(([name, value]) => [name, pathsIn(value)] as const)
      .filter(([, { length }]) => length > 0);
    return {
      id,
      key: result.key,
      inputs: Object.fromEntries(Object.entries(inputs).map(([name, tasks]) => [name, tasks.map((input) => input.id)])),
      files: paths.length > 0 ? Object.fromEntries(paths) : undefined,
    };
  });
}

function remove(folder: string, name: string): void {
  const isInside = (path: string): boolean => !/^(\.\.|$)/.test(relative(folder, path));
  const path = resolve(folder, name);
  if (!isInside(path)) return;
  rmSync(path, { force: true });
  try {
    for (let parent = dirname(path); isInside(parent); parent = dirname(parent)) rmdirSync(parent);
  } catch {
    // The first folder that still holds something ends the climb.
  }
}
