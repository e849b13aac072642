import { rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, posix, relative, resolve } from 'node:path';
import { writeAtomically } from '../files/atomic-write.js';
import { formatCsv } from '../files/csv.js';
import { digest } from '../files/digest.js';
import { storedFormat } from '../files/stored-format.js';
import { readIfSound, type Cache } from './cache.js';
import type { Plan } from './plan.js';
import { entryOf, type Results } from './scheduler.js';

interface Content {
  readonly hash: string;
  read(): string | Buffer;
}

/** The files that the last run left, so that this one removes those it outdates and none of the user's. */
const manifestFormat = storedFormat<{ files: Record<string, { hash: string; modified: number }> }>('artifacts', 1);
const MANIFEST = '.published.json';

/** Makes the folder show this run: copies of the tasks' files, and a table for each stage. Gives the summary files. */
export function publish(plan: Plan, results: Results, cache: Cache, folder: string): string[] {
  const { contents, summaries } = contentsOf(plan, results, cache);
  const before = new Map(Object.entries(readIfSound(join(folder, MANIFEST), manifestFormat)?.files ?? {}));
  const modifiedAt = (name: string): number => statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const isUntouched = (name: string): boolean => before.get(name)?.modified === modifiedAt(name);
  for (const name of before.keys()) if (!contents.has(name) && isUntouched(name)) remove(folder, name);
  const files = [...contents].map(([name, content]) => {
    if (before.get(name)?.hash !== content.hash || !isUntouched(name))
      writeAtomically(join(folder, name), content.read());
    return [name, { hash: content.hash, modified: modifiedAt(name) }] as const;
  });
  writeAtomically(join(folder, MANIFEST), manifestFormat.encode({ files: Object.fromEntries(files) }));
  return summaries;
}

function contentsOf(
  plan: Plan,
  results: Results,
  cache: Cache,
): { contents: Map<string, Content>; summaries: string[] } {
  const contents = new Map<string, Content>();
  const summaries: string[] = [];
  const lastSummary = plan.stages.findLast(({ stage }) => stage.definition.isSummary)?.tasks.at(-1);
  for (const { stage, tasks } of plan.stages) {
    const rows = tasks.map((task) => {
      const entry = entryOf(results.get(task));
      for (const [name, { hash }] of Object.entries(entry?.files ?? {})) {
        if (task === lastSummary) summaries.push(name);
        contents.set(task === lastSummary ? name : posix.join(task.id, name), { hash, read: () => cache.get(hash) });
      }
      return { ...task.labels, ...entry?.facts, taskSeconds: entry && Number(entry.seconds.toFixed(3)) };
    });
    const table = formatCsv(rows);
    contents.set(posix.join(stage.id, 'tasks.csv'), { hash: digest(table), read: () => table });
  }
  return { contents, summaries };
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
