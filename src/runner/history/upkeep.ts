import { counted } from '../../base/counted.js';
import { knownRuns } from '../cache/lease.js';
import type { Cache } from '../cache/cache.js';
import { keptRuns, type Pinned, type Retention } from '../cache/maintenance.js';
import { verifyObjects, type Fault } from '../cache/verify.js';
import { cachedObjectsOf, type PastRun } from './past-run.js';
import { DamagedHistory, RunHistory, subjectOf } from './run-history.js';

/** What `gc` must keep for the runs that have a name, and for the latest ones. */
export function pinnedByHistory(cache: Cache, retention: Retention): Pinned {
  const history = new RunHistory(cache);
  const runs = history.list().filter((run) => run.results && !history.hasLost(run, run.results));
  // A run that repeats an earlier one takes its place. Runs of earlier releases have no variant.
  const distinct = new Map(runs.flatMap((run) => (run.variant ? [[run.variant + run.results, run] as const] : [])));
  const candidates = [...distinct.values()].map((run) => ({
    ...run,
    variant: run.variant as string,
    isComplete: run.status === 'complete',
    isLive: false,
  }));
  const kept = [...runs.filter(({ name }) => name !== undefined), ...keptRuns(candidates, retention)];
  const results = kept.map((run) => history.resultsOf(run));
  return {
    keys: results.flatMap(({ tasks }) => tasks.map(({ key }) => key)),
    hashes: results.flatMap(cachedObjectsOf),
  };
}

/** Comes after the check of the cache's objects. A run keeps all that is sound of it, and each loss is told once. */
export function verifyHistory(cache: Cache): Fault[] {
  const history = new RunHistory(cache);
  const { faults } = verifyObjects(cache, history.objects);
  for (const file of history.recordFiles()) {
    try {
      const run = history.read(file);
      if (run) faults.push(...lossesOf(run, history, cache).map((fault) => ({ file, fault })));
      else if (!knownRuns(cache).some(({ isLive }) => isLive)) throw new DamagedHistory('is empty');
    } catch (error) {
      if (!(error instanceof DamagedHistory)) throw error;
      faults.push({ file, fault: error.fault.replace(`${file}: `, '') });
      if (!cache.isReadOnly) history.setAside(file);
    }
  }
  return faults;
}

function lossesOf(run: PastRun, history: RunHistory, cache: Cache): string[] {
  const results = run.results && history.objects.isSound(run.results) ? history.resultsOf(run) : undefined;
  const parts = results ? history.objectsOf(run, results) : [run.spec, run.results ?? run.spec];
  const lost = parts.filter((hash) => !history.objects.has(hash));
  // The files of a run without a name are not promised to stay.
  const owned = results && run.name !== undefined ? cachedObjectsOf(results) : [];
  const lostFiles = owned.filter((hash) => !cache.objects.has(hash)).length;
  const losses = [
    lost.some((hash) => !run.lost?.includes(hash)) && `a part of the record of ${subjectOf(run)} is lost`,
    lostFiles > (run.lostFiles ?? 0) && `${subjectOf(run)} has lost ${counted(lostFiles, 'file')}`,
  ].filter((loss) => loss !== false);
  const hasChanged = lost.join() !== (run.lost ?? []).join() || lostFiles !== (run.lostFiles ?? 0);
  if (hasChanged && !cache.isReadOnly) history.update(run, { lost, lostFiles });
  return losses;
}
