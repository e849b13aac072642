import { statSync } from 'node:fs';
import { digest, digestFile } from '../../base/files/digest.js';
import { errorAt } from '../../base/input-error.js';
import { describeFileError } from '../../base/files/text-file.js';
import { codeOfModule, stampOf } from '../../base/files/user-module.js';
import { isRecord } from '../../base/record.js';
import type { Entry } from '../cache/cache.js';
import { isFileInput, isModuleInput, type OptionValues } from '../../base/options.js';
import { pastOf } from './provenance.js';
import { lineageOf, type Task } from './plan.js';
import type { Labels } from '../stage.js';

/** All that decides a task's result. Paths, stage ids, `--jobs` and the executor are not in it. */
export interface TaskRecord {
  readonly kind: string;
  readonly code: string;
  readonly options: OptionValues;
  /** The content hash of each artifact read. */
  readonly inputs: Readonly<Record<string, readonly string[]>>;
  /** For the inputs whose labels the task sees. */
  readonly labels: Readonly<Record<string, readonly Labels[]>>;
  readonly tools: Readonly<Record<string, string>>;
  /** The hash of what a stage that reads its past is told. */
  readonly past?: string;
}

/** A dry run has no entry for an input that is yet to run. */
export function recordOf(task: Task, entryOf: (input: Task) => Entry | undefined): TaskRecord {
  const { stage, work, inputs } = task;
  const { kind, inputs: specs, readsPast } = stage.definition;
  const outputOf = (input: Task): string => entryOf(input)?.output.hash ?? '';
  const hasPast = readsPast && [...lineageOf(Object.values(inputs).flat())].every(entryOf);
  const labelled = Object.entries(inputs).filter(([name]) => specs[name].isLabelled);
  return {
    kind,
    code: work.code,
    options: work.recordedOptions,
    inputs: Object.fromEntries(Object.entries(inputs).map(([name, tasks]) => [name, tasks.map(outputOf)])),
    labels: Object.fromEntries(labelled.map(([name, tasks]) => [name, tasks.map(({ labels }) => labels)])),
    tools: work.tools,
    past: hasPast ? digest(JSON.stringify(pastOf(task, (input) => entryOf(input) as Entry))) : undefined,
  };
}

/** The options as a record holds them: with the hash of each file and module in place of its path. */
export function withContentHashes(options: OptionValues): OptionValues {
  const recorded = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(recorded);
    if (isModuleInput(value)) return `code:${codeOfModule(value.$module)}`;
    if (!isFileInput(value)) return value;
    const hash = `sha256:${hashOfFile(value.$file)}`;
    return 'name' in value ? `${hash} ${String(value.name)}` : hash;
  };
  return Object.fromEntries(
    Object.entries(options)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, recorded(value)]),
  );
}

const knownFiles = new Map<string, { stamp: string; hash: string }>();
/** A file can change twice within one tick of its clock, so one this young is always read. */
const SETTLED_MS = 2000;

/** Within one process, a file that many tasks read is read once. */
function hashOfFile(file: string): string {
  try {
    const [stamp, known] = [stampOf([file]), knownFiles.get(file)];
    if (known?.stamp === stamp) return known.hash;
    const found = statSync(file);
    if (!found.isFile()) throw new Error('is not a plain file');
    const hash = digestFile(file);
    if (Date.now() - found.ctimeMs > SETTLED_MS) knownFiles.set(file, { stamp, hash });
    return hash;
  } catch (error) {
    throw errorAt({ file }, describeFileError(error));
  }
}

export function keyOf(record: TaskRecord): string {
  return digest(canonical(record));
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
  return [
    ...(record.code === previous.code ? [] : ['its code changed']),
    ...changed('options').map((name) => change('options', name)),
    ...changed('tools')
      .filter((name) => name in record.tools && name in previous.tools)
      .map((name) => change('tools', name)),
    ...changedInputs.map((name) => `input "${name}" changed`),
    ...changed('labels')
      .filter((name) => !changedInputs.includes(name))
      .map((name) => `the labels of input "${name}" changed`),
    ...(record.past && record.past !== previous.past && changedInputs.length === 0
      ? ['a task that it tells of changed']
      : []),
  ];
}

function show(value: unknown): string {
  if (value === undefined) return 'unset';
  return (typeof value === 'string' ? value : JSON.stringify(value)).replace(/(sha256:.{8}).{56}/g, '$1');
}

/** JSON with sorted keys. */
function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isRecord(value)) return JSON.stringify(value) ?? 'null';
  let fields = '';
  for (const name of Object.keys(value).sort())
    if (value[name] !== undefined) fields += `,${JSON.stringify(name)}:${canonical(value[name])}`;
  return `{${fields.slice(1)}}`;
}
