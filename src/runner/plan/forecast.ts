import type { Cache, Entry } from '../cache/cache.js';
import { keyOf, type TaskRecord } from '../cache/key.js';
import { Estimates } from './estimates.js';
import { changesIn, reasonToRun, recordOf } from './record.js';
import type { Plan, Task } from './task.js';

export interface Forecast {
  readonly task: Task;
  /** False when it runs only if an input comes out changed. */
  readonly isCertain: boolean;
  readonly reason: string;
  /** Missing when nothing like the task has run, and it has no time limit. */
  readonly coreSeconds?: number;
}

/** The tasks that a run would execute, and why. It writes nothing. */
export function forecast(plan: Plan, cache: Cache, forced: ReadonlySet<Task>): Forecast[] {
  const estimates = new Estimates(cache, cache.readHistory(plan.name));
  const entries = new Map<Task, Entry>();
  const forecasts: Forecast[] = [];
  for (const task of plan.stages.flatMap(({ tasks }) => tasks)) {
    const awaited = Object.keys(task.inputs).filter((name) => task.inputs[name].some((input) => !entries.has(input)));
    const record = recordOf(task, (input) => entries.get(input));
    const entry = awaited.length === 0 ? cache.lookUp(keyOf(record)) : undefined;
    if (entry) estimates.learn(task, entry);
    if (forced.has(task)) forecasts.push({ task, isCertain: true, reason: 'forced' });
    else if (entry) entries.set(task, entry);
    else forecasts.push({ task, ...explain(record, awaited, estimates.lastEntryOf(task)?.record) });
  }
  return forecasts.map((each) => {
    const seconds = estimates.of(each.task);
    return { ...each, coreSeconds: seconds && seconds * each.task.work.cores };
  });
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
