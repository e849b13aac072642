import type { Missing } from '../stage.js';
import { entryOf, failureBehind, type Results, type TaskResult } from './results.js';
import type { Standings } from './standings.js';
import type { Task } from './task.js';

/** A task with only those of its inputs that exist. */
export interface FedTask extends Task {
  readonly missing?: readonly Missing[];
}

/** What a task can run on, now that all that it awaits has ended, or else why it does not run. */
export function fed(task: Task, results: Results, standings: Standings): FedTask | TaskResult {
  const previous = task.trial?.previous;
  if (previous && results.get(previous)?.outcome === 'pruned') return { outcome: 'pruned' };
  const isPromoted = previous ? standings.isPromoted(previous) : true;
  if (isPromoted === undefined) return skippedFor(previous?.trial?.rung.tasks ?? [], results);
  const left = isPromoted ? withoutPruned(task, results) : undefined;
  if (!left) return { outcome: 'pruned' };
  const lacking = Object.values(left.inputs).flatMap((tasks) => tasks.filter((input) => !isWhole(input, results)));
  if (lacking.length === 0) return left;
  // A choice among fewer candidates is still a model or a setting, which any stage can use. A partial table is not.
  const isUsable = (input: Task): boolean =>
    task.stage.definition.takesPartial ?? (!input.stage.definition.isSummary && !!entryOf(results.get(input)));
  const goesOn = lacking.every((input) => isUsable(input) && failureBehind(input, results));
  return (goesOn ? withoutFailed(left, results) : undefined) ?? skippedFor(lacking, results);
}

/** Nothing if an input has none left. */
export function withoutPruned(task: Task, results: Results): Task | undefined {
  const isLeft = (input: Task): boolean => results.get(input)?.outcome !== 'pruned';
  if (Object.values(task.inputs).every((tasks) => tasks.every(isLeft))) return task;
  const inputs = Object.entries(task.inputs).map(([name, tasks]) => [name, tasks.filter(isLeft)] as const);
  return inputs.every(([, { length }]) => length > 0) ? { ...task, inputs: Object.fromEntries(inputs) } : undefined;
}

function withoutFailed(task: Task, results: Results): FedTask | undefined {
  const inputs: Record<string, Task[]> = {};
  const missing: Missing[] = [];
  for (const [name, tasks] of Object.entries(task.inputs)) {
    const left = tasks.filter((input) => entryOf(results.get(input)));
    if (left.length > 0) inputs[name] = left;
    else if (!task.stage.definition.inputs[name].isOptional) return undefined;
    for (const input of tasks.filter((each) => !isWhole(each, results))) {
      const { id: failed } = failureBehind(input, results) as Task;
      missing.push(...(entryOf(results.get(input))?.record.missing ?? [{ input: name, labels: input.labels, failed }]));
    }
  }
  const distinct = [...new Map(missing.map((each) => [JSON.stringify(each), each])).values()];
  return Object.keys(inputs).length > 0 ? { ...task, inputs, missing: distinct } : undefined;
}

function isWhole(task: Task, results: Results): boolean {
  const entry = entryOf(results.get(task));
  return entry !== undefined && entry.record.missing === undefined;
}

function skippedFor(awaited: readonly Task[], results: Results): TaskResult {
  const failed = awaited.reduce<Task | undefined>((found, task) => found ?? failureBehind(task, results), undefined);
  return { outcome: 'skipped', failed };
}
