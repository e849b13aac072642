import { digest } from '../../base/files/digest.js';
import { RUNG_STATE } from '../cache/cache.js';
import { canonical, keyOf, type TaskRecord } from '../cache/key.js';
import type { Costs } from '../stage.js';
import type { ReadyTask } from './readiness.js';
import { provenanceOf } from './provenance.js';
import type { Results } from './results.js';
import { inputTasksOf, lineageOf, type Task } from './task.js';

/** A dry run has no entry for an input that is yet to run. */
export function recordOf(task: ReadyTask, results: Results): TaskRecord {
  const { stage, work, inputs, missing, trial } = task;
  const { kind, inputs: specs, readsProvenance } = stage.definition;
  const outputOf = (input: Task): string => results.entryOf(input)?.output.hash ?? '';
  const hasEntry = (input: Task): boolean => results.entryOf(input) !== undefined;
  const hasProvenance = readsProvenance && inputTasksOf(task).every(hasEntry);
  const labelled = Object.entries(inputs).filter(([name]) => specs[name].isLabelled);
  const costed = Object.entries(inputs).filter(([name]) => specs[name].isCosted);
  const hasCosts = costed.length > 0 && costed.every(([, tasks]) => tasks.every(hasEntry));
  return {
    kind,
    code: work.code,
    options: work.recordedOptions,
    inputs: Object.fromEntries(Object.entries(inputs).map(([name, tasks]) => [name, tasks.map(outputOf)])),
    labels: Object.fromEntries(labelled.map(([name, tasks]) => [name, tasks.map(({ labels }) => labels)])),
    tools: work.tools,
    costs: hasCosts ? Object.fromEntries(costed.map(([name, tasks]) => [name, costOf(tasks, results)])) : undefined,
    past: hasProvenance ? digest(JSON.stringify(provenanceOf(task, results))) : undefined,
    missing,
    rung: trial &&
      stage.halving && {
        option: stage.halving.option,
        fullBudget: stage.halving.budgets.at(-1) as number,
        isLast: trial.rung.isLast,
        state: trial.previous && results.entryOf(trial.previous)?.attachments?.[RUNG_STATE]?.hash,
      },
  };
}

/** Equal tasks count once, as they ran once. */
function costOf(tasks: readonly Task[], results: Results): Costs {
  const costs: Record<string, number> = {};
  const counted = new Set<string>();
  for (const task of lineageOf(tasks)) {
    const entry = results.entryOf(task);
    if (!entry || counted.has(keyOf(entry.record))) continue;
    const { record, seconds } = entry;
    counted.add(keyOf(record));
    costs[record.kind] = (costs[record.kind] ?? 0) + seconds * task.work.cores;
  }
  return costs;
}

/** Why a task with this record must run, given the record that it had last time. */
export function reasonToRun(record: TaskRecord, previous: TaskRecord | undefined): string {
  if (!previous) return 'new task';
  return changesIn(record, previous).join('; ') || 'its result is missing from the cache';
}

export function changesIn(record: TaskRecord, previous: TaskRecord): string[] {
  if (record.kind !== previous.kind) return [`the stage was of kind ${previous.kind}`];
  const changed = (part: 'options' | 'inputs' | 'labels' | 'tools'): string[] =>
    Object.keys({ ...previous[part], ...record[part] }).filter(
      (name) => canonical(record[part][name]) !== canonical(previous[part][name]),
    );
  const change = (part: 'options' | 'tools', name: string): string =>
    `${name} changed from ${show(previous[part][name])} to ${show(record[part][name])}`;
  const changedInputs = changed('inputs');
  const changedOptions = changed('options');
  const toolChange = (name: string): string[] => {
    if (name in record.tools && name in previous.tools) return [change('tools', name)];
    // A tool that comes or goes with an option or with new code needs no words of its own.
    if (changedOptions.length > 0 || record.code !== previous.code) return [];
    return [`it ${name in record.tools ? 'now uses' : 'no longer uses'} ${name}`];
  };
  const differs = (part: 'rung' | 'costs' | 'past'): boolean => canonical(record[part]) !== canonical(previous[part]);
  const hasSameInputs = changedInputs.length === 0;
  return [
    record.code !== previous.code && 'its code changed',
    ...changedOptions.map((name) => change('options', name)),
    ...changed('tools').flatMap(toolChange),
    ...changedInputs.map((name) => `input "${name}" changed`),
    ...changed('labels').map((name) => !changedInputs.includes(name) && `the labels of input "${name}" changed`),
    differs('rung') && 'its halving, or the state that it resumes, changed',
    hasSameInputs && record.costs && differs('costs') && 'the cost of making its inputs changed',
    hasSameInputs && record.past !== undefined && differs('past') && 'a task that it tells of changed',
  ].filter((reason) => typeof reason === 'string');
}

/** With hashes cut short. */
export function show(value: unknown): string {
  if (value === undefined) return 'unset';
  return (typeof value === 'string' ? value : JSON.stringify(value)).replace(/(sha256:.{8}).{56}/g, '$1');
}
