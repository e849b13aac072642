import { counted } from '../../base/counted.js';
import { formatTable, tableOf } from '../../evaluation/report/tables.js';
import type { PipelineFlags } from '../../library/pipeline-request.js';
import { Cache, openCache } from '../../runner/cache/cache.js';
import { collectGarbage, statsOf, type Usage } from '../../runner/cache/maintenance.js';
import { verify } from '../../runner/cache/verify.js';
import { pinnedByHistory, verifyHistory } from '../../runner/history/upkeep.js';
import { EXIT } from '../exit-codes.js';
import type { JsonFlag } from '../flags.js';

/** What every command that opens a cache may be given. */
export type CacheFlags = PipelineFlags & JsonFlag;

export interface GcFlags extends CacheFlags {
  readonly keep: number;
  readonly olderThan?: number;
  readonly dryRun?: boolean;
}

export function statsCommand(flags: CacheFlags): void {
  const stats = statsOf(new Cache(flags.cacheDir));
  const kinds: [string, Usage][] = [...Object.entries(stats.kinds).sort(), ['all', stats]];
  const rows = kinds.map(([kind, { tasks, bytes, seconds }]) => ({
    kind,
    tasks,
    size: megabytes(bytes),
    hours: (seconds / 3600).toFixed(3),
  }));
  const table = formatTable(tableOf(rows, ['kind'], ['tasks', 'size', 'hours']));
  const text = `${table}\n\n${stats.objects} objects; ${stats.runs} runs on record, ${stats.liveRuns} of them going on`;
  console.log(flags.json ? JSON.stringify(stats) : text);
}

export function verifyCommand(flags: CacheFlags): number {
  const cache = openCache(flags.cacheDir);
  const { tasks, objects, faults } = verify(cache);
  faults.push(...verifyHistory(cache));
  const remedy = cache.isReadOnly
    ? 'The cache cannot be written, so nothing was removed'
    : 'What is damaged was removed, and the next run computes the tasks that it lacks';
  const verdict = faults.length === 0 ? 'all are sound' : `${counted(faults.length, 'fault')}. ${remedy}`;
  const lines = [
    ...faults.map(({ file, fault }) => `${file}: ${fault}`),
    `Checked ${tasks} tasks, ${objects} objects and the history: ${verdict}.`,
  ];
  console.log(flags.json ? JSON.stringify({ tasks, objects, faults }) : lines.join('\n'));
  return faults.length === 0 ? EXIT.done : EXIT.failed;
}

export function gcCommand({ cacheDir, keep, olderThan, dryRun = false, json }: GcFlags): void {
  const cache = new Cache(cacheDir);
  const retention = { keep, olderThanDays: olderThan, isDryRun: dryRun };
  const removal = collectGarbage(cache, retention, () => pinnedByHistory(cache, retention));
  const { tasks, objects, bytes, keptTasks, keptRuns } = removal;
  const text = `${dryRun ? 'Would remove' : 'Removed'} ${tasks} tasks and ${objects} objects (${megabytes(bytes)}), keeping ${keptTasks} tasks of ${keptRuns} runs.`;
  console.log(json ? JSON.stringify({ ...removal, dryRun }) : text);
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}
