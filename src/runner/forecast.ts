import type { Cache } from './cache.js';
import type { Plan, Task } from './plan.js';
import { changesIn, keyOf, reasonToRun, recordOf } from './record.js';
import { previousRecord } from './scheduler.js';

export interface Forecast {
  readonly task: Task;
  /** False when it runs only if an input comes out changed. */
  readonly isCertain: boolean;
  readonly reason: string;
}

/** The tasks that a run would execute, and why. It writes nothing. */
export function forecast(plan: Plan, cache: Cache): Forecast[] {
  const history = cache.readHistory(plan.name);
  const outputs = new Map<Task, string>();
  const forecasts: Forecast[] = [];
  for (const task of plan.stages.flatMap(({ tasks }) => tasks)) {
    const awaited = Object.keys(task.inputs).filter((name) => task.inputs[name].some((input) => !outputs.has(input)));
    const record = recordOf(task, (input) => outputs.get(input) ?? '');
    const entry = awaited.length === 0 ? cache.lookUp(keyOf(record)) : undefined;
    if (entry) {
      outputs.set(task, entry.output.hash);
      continue;
    }
    const previous = previousRecord(task, cache, history);
    if (awaited.length === 0 || !previous) {
      forecasts.push({ task, isCertain: true, reason: reasonToRun(record, previous) });
      continue;
    }
    // Suppose that the awaited inputs come out as they did before, and see what still differs.
    const inputs = { ...record.inputs };
    for (const name of awaited)
      if (previous.inputs[name]?.length === inputs[name].length) inputs[name] = previous.inputs[name];
    const changes = changesIn({ ...record, inputs }, previous);
    const reason = changes.join('; ') || `if input ${awaited.map((name) => `"${name}"`).join(' or ')} changes`;
    forecasts.push({ task, isCertain: changes.length > 0, reason });
  }
  return forecasts;
}
