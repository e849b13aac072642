import { sumOf } from '../../base/mean.js';
import type { Cache } from '../cache/cache.js';
import { keyOf, type TaskRecord } from '../cache/key.js';
import { Estimates } from './estimates.js';
import { readinessOf, withoutPruned } from './readiness.js';
import { changesIn, reasonToRun, recordOf } from './record.js';
import { Results } from './results.js';
import { reusableEntry } from './reuse.js';
import { Standings } from './standings.js';
import { tasksIn, type Plan, type Task } from './task.js';

export interface Forecast {
  readonly task: Task;
  /** False when it runs only if an input comes out changed. */
  readonly isCertain: boolean;
  readonly reason: string;
  /** Missing when nothing like the task has run, and it has no time limit. */
  readonly coreSeconds?: number;
}

const UNDECIDED = { isCertain: false, reason: 'if halving promotes its setting' };

/** The tasks that a run would execute, and why, and the results of the rest. It writes nothing. */
export function forecast(
  plan: Plan,
  cache: Cache,
  forced: ReadonlySet<Task>,
): { forecasts: Forecast[]; results: Results } {
  const estimates = new Estimates(cache, cache.readHistory(plan.name));
  const results = new Results();
  const standings = new Standings(results, cache);
  const forecasts: Forecast[] = [];
  /** The chance that halving lets a task run. */
  const chances = new Map<Task, number>();
  for (const task of tasksIn(plan)) {
    const ready = readinessOf(task, results, standings);
    if ('outcome' in ready && ready.outcome === 'pruned') {
      results.set(task, ready);
      continue;
    }
    const left = withoutPruned(task, results) ?? task;
    const record = recordOf(left, results);
    const key = 'outcome' in ready ? undefined : keyOf(record);
    const entry = key && reusableEntry(cache, key);
    if (entry) estimates.learn(task, entry);
    if (forced.has(task)) forecasts.push({ task, isCertain: true, reason: 'forced' });
    else if (entry) results.set(task, { outcome: 'cached', key, entry });
    else {
      const awaited = Object.keys(left.inputs).filter((name) => left.inputs[name].some((input) => !results.has(input)));
      const chance = chanceOf(left, standings, chances);
      if (chance < 1) chances.set(task, chance);
      const why = chance < 1 ? UNDECIDED : explain(record, awaited, estimates.lastEntryOf(task)?.record);
      forecasts.push({ task, ...why });
    }
  }
  const costed = forecasts.map(({ task, isCertain, reason }) => {
    const seconds = estimates.of(task);
    return { task, isCertain, reason, coreSeconds: seconds && seconds * task.work.cores * (chances.get(task) ?? 1) };
  });
  return { forecasts: costed, results };
}

function chanceOf({ trial, stage, inputs }: Task, standings: Standings, chances: ReadonlyMap<Task, number>): number {
  const previous = trial?.previous;
  if (previous && standings.isPromoted(previous) === undefined)
    return (chances.get(previous) ?? 1) / (stage.halving?.factor ?? 1);
  return Math.min(1, ...Object.values(inputs).map((tasks) => sumOf(tasks.map((input) => chances.get(input) ?? 1))));
}

function explain(
  record: TaskRecord,
  awaited: readonly string[],
  previous?: TaskRecord,
): Pick<Forecast, 'isCertain' | 'reason'> {
  if (awaited.length === 0 || !previous) return { isCertain: true, reason: reasonToRun(record, previous) };
  // Suppose that the awaited inputs come out as they did before, and see what still differs.
  const inputs = { ...record.inputs };
  for (const name of awaited)
    if (previous.inputs[name]?.length === inputs[name].length) inputs[name] = previous.inputs[name];
  const changes = changesIn({ ...record, inputs }, previous);
  const reason = changes.join('; ') || `if input ${awaited.map((name) => `"${name}"`).join(' or ')} changes`;
  return { isCertain: changes.length > 0, reason };
}
