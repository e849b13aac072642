import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { digest } from '../../base/files/digest.js';
import { isFolder } from '../../base/files/is-folder.js';
import { plainFormat } from '../../base/files/stored-format.js';
import { errorAt, quote } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';
import { isEntry, isPlainPath } from '../cache/cache.js';
import { canonical } from '../cache/key.js';
import { isHash } from '../cache/objects.js';
import { isPlannedFile, isPublishedTask } from '../publish/manifest.js';
import type { PastRun, RunResults } from './past-run.js';

// A record may be damaged or come from another machine, so all that names a place is checked when it is read.

const pastRunFormat = plainFormat<PastRun & { check?: string }>('past-run', 1);

export function encodeRun(run: PastRun): string {
  return pastRunFormat.encode({ ...run, check: checkOf(JSON.parse(JSON.stringify(run)) as PastRun) });
}

/** An empty file is that of a run which is just starting, or which met a full disk. */
export function readRun(file: string): PastRun | undefined {
  if (isFolder(file)) throw errorAt({ file }, 'is a folder, not a record');
  const text = readFileSync(file, 'utf8');
  if (text === '') return undefined;
  const { check, ...run } = pastRunFormat.decode(text, file);
  if (!isFolderName(run.pipeline))
    throw errorAt({ file }, `is of a pipeline called ${quote(String(run.pipeline))}, which cannot name a folder`);
  const isInItsPlace = basename(file) === String(run.number) && basename(dirname(file)) === digest(run.pipeline);
  if (!isInItsPlace || !hasItsFields(run) || (check !== undefined && check !== checkOf(run)))
    throw errorAt({ file }, 'is damaged');
  return run;
}

export function isRunName(name: unknown): boolean {
  return typeof name === 'string' && name.trim() !== '' && !/^\d+$|\p{Cc}/u.test(name.trim());
}

export function areResults({ files = [], texts, tasks, entries, measured, details }: RunResults): boolean {
  return (
    isListOf(files, isPlannedFile) &&
    isListOf(texts, isHash) &&
    isListOf(tasks, isPublishedTask) &&
    (entries === undefined || (isListOf(entries, isEntry) && entries.length === tasks.length)) &&
    isListOf(measured, isRecord) &&
    isRecord(details) &&
    Object.values(details).every(isHash)
  );
}

/** Without the name and number, as earlier releases change those and leave the checksum as it is. */
function checkOf({ name, number, ...rest }: PastRun): string {
  return digest(canonical(rest));
}

/** A pipeline may be named after its file, so any name that a file can have will do. */
export function isFolderName(name: unknown): boolean {
  return isPlainPath(name) && basename(name) === name;
}

function hasItsFields({ name, startedAt, params, settings, until, spec, results = spec, lost = [] }: PastRun): boolean {
  return (
    (name === undefined || isRunName(name)) &&
    Number.isFinite(startedAt) &&
    isRecord(params) &&
    [settings, until].every(Array.isArray) &&
    [spec, results].every(isHash) &&
    isListOf(lost, isHash)
  );
}

function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}
