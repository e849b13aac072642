import { assertOutputs } from '../../base/files/atomic-write.js';
import { Cache } from '../../runner/cache/cache.js';
import { exportRun, importRun } from '../../runner/history/archive.js';
import type { CacheFlags } from './cache.js';
import { describeRun, openHistory } from './history.js';

export function exportCommand(given: string, which: string | undefined, flags: CacheFlags & { out: string }): void {
  const { cache, history, pipeline } = openHistory(given, flags);
  assertOutputs([flags.out], [given]);
  const run = history.find(pipeline, which);
  const tasks = exportRun(run, cache, flags.out);
  const text = `Wrote the ${tasks} tasks of ${describeRun(run)} to ${flags.out}`;
  console.log(flags.json ? JSON.stringify({ archive: flags.out, run: run.number, tasks }) : text);
}

export function importCommand(file: string, { cacheDir, json }: CacheFlags): void {
  const { run, tasks, added } = importRun(file, new Cache(cacheDir));
  const text = `Added ${added} of its ${tasks} tasks; the cache had the rest. It is ${describeRun(run)} of "${run.pipeline}".`;
  console.log(json ? JSON.stringify({ pipeline: run.pipeline, run: run.number, tasks, added }) : text);
}
