import { readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { sizeOfFile } from '../../base/files/lookups.js';
import { sumOf } from '../../base/mean.js';
import { objectsOf, type Cache, type Entry, type Subfolder } from './cache.js';
import { entriesOf, filesIn, hashesIn } from './contents.js';
import { knownRuns, type KnownRun } from './lease.js';

export type Usage = Record<'tasks' | 'bytes' | 'seconds', number>;

export interface CacheStats extends Usage {
  readonly objects: number;
  readonly runs: number;
  readonly liveRuns: number;
  /** An object that several tasks share counts for the first. */
  readonly kinds: Readonly<Record<string, Usage>>;
}

export interface Retention {
  /** How many complete runs to keep of each variant of a pipeline. Unfinished ones since then are kept too. */
  readonly keep: number;
  /** Older runs are not kept at all. */
  readonly olderThanDays?: number;
  readonly isDryRun: boolean;
}

/** What recorded runs own: the keys of their tasks, and their objects, which the entries under those keys may not name. */
export interface Pinned {
  readonly keys: readonly string[];
  readonly hashes: readonly string[];
}

export type Removal = Record<'tasks' | 'objects' | 'bytes' | 'runs' | 'keptRuns' | 'keptTasks', number>;

const DAY_MS = 86_400_000;
/** A file that nothing names may be part of a task that a cluster job is just storing. */
const STRAY_MS = 3_600_000;

export function statsOf(cache: Cache): CacheStats {
  const kinds = {} as Record<string, Usage>;
  const counted = new Set<string>();
  const objects = hashesIn(cache.objects.folder);
  for (const entry of entriesOf(cache).values()) {
    if (!entry) continue;
    const usage = (kinds[entry.record.kind] ??= { tasks: 0, bytes: 0, seconds: 0 });
    usage.tasks++;
    usage.seconds += entry.seconds;
    for (const { hash, size } of objectsOf(entry)) {
      if (!counted.has(hash)) usage.bytes += size;
      counted.add(hash);
    }
  }
  const total = (figure: keyof Usage): number => sumOf(Object.values(kinds).map((usage) => usage[figure]));
  const runs = knownRuns(cache);
  const bytes = sumOf(objects.map((hash) => sizeOfFile(cache.objects.pathOf(hash))));
  return {
    tasks: total('tasks'),
    objects: objects.length,
    bytes,
    seconds: total('seconds'),
    runs: runs.length,
    liveRuns: runs.filter(({ isLive }) => isLive).length,
    kinds,
  };
}

/** Removes what no kept run needs. It is safe while runs go on. */
export function collectGarbage(cache: Cache, retention: Retention, findPinned: () => Pinned): Removal {
  const startedAt = Date.now();
  const entries = entriesOf(cache);
  const runs = knownRuns(cache);
  const kept = keptRuns(runs, retention);
  // A run is recorded before its lease ends, so one that is not live by now is found here.
  const pinned = findPinned();
  const needed = new Set(kept.flatMap(({ keys }) => keys).concat(pinned.keys));
  const removal = { objects: 0, bytes: 0, runs: runs.length - kept.length, keptRuns: kept.length };
  const remove = (file: string): void => {
    removal.bytes += sizeOfFile(file);
    if (!retention.isDryRun) rmSync(file, { force: true, recursive: true });
  };
  const unneeded = new Map([...entries].filter(([key]) => !needed.has(key)));
  for (const key of unneeded.keys()) remove(cache.pathOf('tasks', key));
  // A live run may have found one just before its removal. Its lease lists the key by now, so the entry is restored.
  for (const key of keptRuns(knownRuns(cache), retention).flatMap(({ keys }) => keys)) {
    const entry = unneeded.get(key);
    if (entry && !retention.isDryRun) cache.writeEntry(key, entry);
    unneeded.delete(key);
    needed.add(key);
  }
  const hashesOf = (list: Iterable<Entry | undefined>): Set<string> =>
    new Set([...list].flatMap((entry) => (entry ? objectsOf(entry).map(({ hash }) => hash) : [])));
  const inUse = hashesOf([...needed].map((key) => cache.readEntry(key)));
  for (const hash of pinned.hashes) inUse.add(hash);
  const released = hashesOf(unneeded.values());
  const live = runs.filter(({ isLive }) => isLive);
  const safeBefore = live.reduce((time, run) => Math.min(time, run.startedAt - 1000), startedAt);
  const isOlder = (file: string, time: number): boolean =>
    (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? time) < time;
  const isStray = (file: string): boolean => isOlder(file, Math.min(safeBefore, startedAt - STRAY_MS));
  for (const file of filesIn(cache.objects.folder).filter((path) => !inUse.has(basename(path)))) {
    // An object that no entry names may be a result that a live run found before another replaced its entry.
    const isFree = released.has(basename(file)) ? isOlder(file, safeBefore) : live.length === 0 && isStray(file);
    if (!isFree) continue;
    remove(file);
    removal.objects++;
  }
  const subfolders: Subfolder[] = ['tasks', 'history', 'runs', 'past-runs', 'checkpoints'];
  const leftovers = subfolders.flatMap((subfolder) =>
    filesIn(cache.subfolder(subfolder)).filter(
      (file) => file.endsWith('.partial') || (subfolder === 'checkpoints' && !needed.has(basename(file))),
    ),
  );
  const imports = readdirSync(cache.subfolder('')).flatMap((name) =>
    /^import-[\da-f-]{36}$/.test(name) ? join(cache.subfolder(''), name) : [],
  );
  const abandoned = live.length > 0 ? [] : [...filesIn(cache.subfolder('claims')), ...imports];
  for (const file of [...leftovers, ...abandoned].filter(isStray)) remove(file);
  // A run that repeats an old one takes over its record.
  for (const run of runs) if (!kept.includes(run)) run.files.filter((file) => isOlder(file, startedAt)).forEach(remove);
  return { tasks: unneeded.size, ...removal, keptTasks: entries.size - unneeded.size };
}

export function keptRuns<Run extends Pick<KnownRun, 'variant' | 'isComplete' | 'isLive' | 'startedAt'>>(
  runs: readonly Run[],
  { keep, olderThanDays = Infinity }: Retention,
): Run[] {
  const later = new Map<string, number>();
  return runs
    .toSorted((a, b) => b.startedAt - a.startedAt)
    .filter(({ variant, isComplete, isLive, startedAt }) => {
      const completeSince = later.get(variant) ?? 0;
      later.set(variant, completeSince + Number(isComplete));
      return isLive || (completeSince < keep && Date.now() - startedAt <= olderThanDays * DAY_MS);
    });
}
