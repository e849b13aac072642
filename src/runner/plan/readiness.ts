import type { Missing } from '../stage.js';
import type { Results, TaskResult } from './results.js';
import type { Standings } from './standings.js';
import type { Task } from './task.js';

/** A task with only those of its inputs that exist. */
export interface ReadyTask extends Task {
  readonly missing?: readonly Missing[];
}

/** Once all that it awaits has ended: the task with the inputs that it can run on, or else why it does not run. */
export function readinessOf(task: Task, results: Results, standings: Standings): ReadyTask | TaskResult {
  const skippedFor = (tasks: readonly Task[]): TaskResult => ({
    outcome: 'skipped',
    failed: results.firstFailureBehind(tasks),
  });
  const previous = task.trial?.previous;
  if (previous && results.isPruned(previous)) return { outcome: 'pruned' };
  const isPromoted = previous ? standings.isPromoted(previous) : true;
  if (isPromoted === undefined) return skippedFor(previous?.trial?.rung.tasks ?? []);
  const left = isPromoted ? withoutPruned(task, results) : undefined;
  if (!left) return { outcome: 'pruned' };
  const lacking = Object.values(left.inputs).flatMap((tasks) => tasks.filter((input) => !isWhole(input, results)));
  if (lacking.length === 0) return left;
  // A choice among fewer candidates is still a model or a setting, which any stage can use. A partial table is not.
  const isUsable = (input: Task): boolean =>
    task.stage.definition.takesPartial ?? (!input.stage.definition.isSummary && !!results.entryOf(input));
  const goesOn = lacking.every((input) => isUsable(input) && results.failureBehind(input));
  return (goesOn ? withoutFailed(left, results) : undefined) ?? skippedFor(lacking);
}

/** The task without the inputs that halving pruned. Undefined if that leaves an input empty. */
export function withoutPruned(task: Task, results: Results): Task | undefined {
  const isLeft = (input: Task): boolean => !results.isPruned(input);
  if (Object.values(task.inputs).every((tasks) => tasks.every(isLeft))) return task;
  const inputs = Object.entries(task.inputs).map(([name, tasks]) => [name, tasks.filter(isLeft)] as const);
  return inputs.every(([, { length }]) => length > 0) ? { ...task, inputs: Object.fromEntries(inputs) } : undefined;
}

function withoutFailed(task: Task, results: Results): ReadyTask | undefined {
  const inputs: Record<string, Task[]> = {};
  const missing: Missing[] = [];
  for (const [name, tasks] of Object.entries(task.inputs)) {
    const left = tasks.filter((input) => results.entryOf(input));
    if (left.length > 0) inputs[name] = left;
    else if (!task.stage.definition.inputs[name].isOptional) return undefined;
    for (const input of tasks.filter((each) => !isWhole(each, results))) {
      const { id: failed } = results.failureBehind(input) as Task;
      missing.push(...(results.entryOf(input)?.record.missing ?? [{ input: name, labels: input.labels, failed }]));
    }
  }
  const distinct = [...new Map(missing.map((each) => [JSON.stringify(each), each])).values()];
  return Object.keys(inputs).length > 0 ? { ...task, inputs, missing: distinct } : undefined;
}

function isWhole(task: Task, results: Results): boolean {
  const entry = results.entryOf(task);
  return entry !== undefined && entry.record.missing === undefined;
}
