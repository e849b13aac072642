import { formatCsv, type Cell } from '../../base/files/csv.js';
import { digest } from '../../base/files/digest.js';
import { freeName } from '../../base/files/rename.js';
import { pathsIn } from '../../base/options.js';
import type { Cache, Entry } from '../cache/cache.js';
import type { Failure, Results } from '../plan/results.js';
import { Standings } from '../plan/standings.js';
import { tasksIn, type Plan, type Task } from '../plan/task.js';
import { halvingReport } from './halving-report.js';
import type { PlannedFile, PublishedTask } from './manifest.js';

/** What a run has to show in its artifacts folder. */
export interface Publication {
  readonly files: readonly PlannedFile[];
  /** By hash, the content of the files that the runner writes itself. The rest are objects in the cache. */
  readonly texts: ReadonlyMap<string, string>;
  readonly tasks: readonly PublishedTask[];
}

export interface Note {
  readonly task: string;
  readonly text: string;
}

export const FAILURE_LOG = 'failure.log';

/** Copies of the tasks' files, and a table for each stage. */
export function publicationOf(plan: Plan, results: Results, cache: Cache): Publication & { notes: Note[] } {
  const texts = new Map<string, string>();
  const notes: Note[] = [];
  const standings = new Standings(results, cache);
  const textFile = (name: string, source: string, text: string): PlannedFile => {
    const hash = digest(text);
    texts.set(hash, text);
    return { name, hash, source };
  };
  const ofTasks: PlannedFile[][] = [];
  const others: PlannedFile[][] = [];
  for (const { stage, tasks } of plan.stages) {
    const entered = tasks.filter((task) => !results.isPruned(task));
    for (const task of entered) {
      const result = results.get(task);
      if (result && 'failure' in result)
        ofTasks.push([textFile(`${task.id}/${FAILURE_LOG}`, task.id, logOf(result.failure))]);
      if (!result || !('entry' in result)) continue;
      if (plan.summaryTasks.includes(task)) others.push(filesOf(result.entry, '', task.id));
      else ofTasks.push(filesOf(result.entry, `${task.id}/`, task.id));
      if (result.entry.note !== undefined) notes.push({ task: task.id, text: result.entry.note });
    }
    const rows = entered.map((task) => rowOf(task, results.entryOf(task)));
    others.push([textFile(`${stage.id}/tasks.csv`, stage.id, formatCsv(rows))]);
    const halving = stage.halving && halvingReport(tasks, stage.halving, standings);
    if (halving?.rows.length) others.push([textFile(`${stage.id}/halving.csv`, stage.id, formatCsv(halving.rows))]);
    notes.push(...(halving?.choices ?? []).map((text) => ({ task: stage.id, text })));
  }
  return { files: withoutClashes(ofTasks.flat(), others.flat()), texts, tasks: publishedTasks(plan, results), notes };
}

/**
 * A stage's table or a file at the top takes another name if a task's file or a folder has its own. Of two summaries'
 * files with one name, the later stays.
 */
function withoutClashes(ofTasks: readonly PlannedFile[], others: readonly PlannedFile[]): PlannedFile[] {
  const taken = new Set(ofTasks.map(({ name }) => name.toLowerCase()));
  for (const { name } of [...ofTasks, ...others]) {
    for (let end = name.indexOf('/'); end !== -1; end = name.indexOf('/', end + 1))
      taken.add(name.slice(0, end).toLowerCase());
  }
  const isTaken = (name: string): boolean => taken.has(name.toLowerCase());
  const renamed = others.map((file) => ({ ...file, name: freeName(file.name, isTaken) }));
  return [...new Map([...ofTasks, ...renamed].map((file) => [file.name, file])).values()];
}

export function logOf({ log, message }: Failure): string {
  return `${log ?? message}\n`;
}

function filesOf({ files, programs = [], emptyFolders = [] }: Entry, folder: string, source: string): PlannedFile[] {
  const runnable = new Set(programs);
  return [
    ...Object.entries(files).map(([name, { hash }]): PlannedFile => {
      return { name: folder + name, hash, source, type: runnable.has(name) ? 'program' : undefined };
    }),
    ...emptyFolders.map((name): PlannedFile => ({ name: folder + name, hash: '', source, type: 'folder' })),
  ];
}

/** A metric never takes the place of a label. */
function rowOf({ labels, stage, trial }: Task, entry: Entry | undefined): Record<string, Cell> {
  const budget = stage.halving && { [stage.halving.option]: trial?.rung.budget };
  const row: Record<string, Cell> = { ...labels, ...budget, ...entry?.facts };
  for (const [name, value] of Object.entries({ ...entry?.metrics, ...entry?.otherFindings })) {
    const isTaken = name === 'taskSeconds' || (Object.hasOwn(row, name) && row[name] !== value);
    row[isTaken ? `reported-${name}` : name] = value;
  }
  return { ...row, taskSeconds: entry && Number(entry.seconds.toFixed(3)) };
}

/** In the order of the plan, so that equal runs give equal lists. */
function publishedTasks(plan: Plan, results: Results): PublishedTask[] {
  return tasksIn(plan).flatMap((task) => {
    const result = results.get(task);
    if (!result || !('key' in result)) return [];
    const paths = Object.entries(task.work.options)
      .map(([name, value]) => [name, pathsIn(value)] as const)
      .filter(([, { length }]) => length > 0);
    const previous = task.trial?.previous;
    const inputs = Object.entries({ ...task.inputs, ...(previous && { 'earlier rung': [previous] }) });
    return {
      id: task.id,
      key: result.key,
      seconds: result.entry.seconds,
      inputs: Object.fromEntries(inputs.map(([name, tasks]) => [name, tasks.map((input) => input.id)])),
      files: paths.length > 0 ? Object.fromEntries(paths) : undefined,
    };
  });
}
