import { constants, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withOpenFile } from '../../base/files/bytes.js';
import { textIfAny } from '../../base/files/lookups.js';
import { replaceFile } from '../../base/files/replace-file.js';
import { plainFormat } from '../../base/files/stored-format.js';
import { isRecord } from '../../base/record.js';
import { decodeIfSound, isPlainPath, readIfSound } from '../cache/cache.js';
import { isHash } from '../cache/objects.js';

/** What the last run left in an artifacts folder, and where it came from. */
export interface Manifest {
  /** So that the next run removes those that it outdates, and none of the user's. */
  readonly files: readonly PublishedFile[];
  readonly tasks: readonly PublishedTask[];
}

export interface PlannedFile {
  readonly name: string;
  readonly hash: string;
  /** The task that made it, or the stage that it tabulates. */
  readonly source: string;
  /** Absent for a plain file. An empty folder has no hash. */
  readonly type?: 'program' | 'folder';
}

export interface PublishedFile extends PlannedFile {
  readonly modified: number;
}

export interface PublishedTask {
  readonly id: string;
  readonly key: string;
  /** The cache may hold a later result under the key, which took another time. */
  readonly seconds?: number;
  /** The ids of the tasks behind each input. */
  readonly inputs: Readonly<Record<string, readonly string[]>>;
  /** The paths of the user's files that it read, by option. */
  readonly files?: Readonly<Record<string, readonly string[]>>;
}

const manifestFormat = plainFormat<Manifest>('artifacts', 1);
const announcementFormat = plainFormat<{ files: readonly PlannedFile[] }>('announcement', 1);
const NAME = '.published.json';
/** A line for each list of files that a run has begun to write since the manifest. */
const ANNOUNCEMENTS = '.publishing.jsonl';

/** With the files that were announced since it was written. They are read first, as a new manifest takes their place. */
export function readManifest(folder: string): Manifest {
  const announced = textIfAny(join(folder, ANNOUNCEMENTS))
    .split('\n')
    .flatMap((line) => decodeIfSound(line, announcementFormat)?.files ?? [])
    .map((file) => ({ ...file, modified: -1 }));
  const { files, tasks } = readIfSound(join(folder, NAME), manifestFormat) ?? {};
  return {
    files: [files ?? [], announced].flat().filter(isPlannedFile),
    tasks: Array.isArray(tasks) ? tasks.filter(isPublishedTask) : [],
  };
}

/** Comes before the files are written, so that they are known for copies even if the run is killed meanwhile. */
export function announce(folder: string, files: readonly PlannedFile[]): void {
  if (files.length === 0) return;
  const { O_APPEND, O_CREAT, O_NOFOLLOW, O_WRONLY } = constants;
  mkdirSync(folder, { recursive: true });
  // A line that a full disk has cut short must not spoil this one.
  const line = `\n${announcementFormat.encode({ files })}`;
  const flags = O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW;
  withOpenFile(join(folder, ANNOUNCEMENTS), flags, (descriptor) => writeFileSync(descriptor, line));
}

export function writeManifest(folder: string, manifest: Manifest): void {
  replaceFile(join(folder, NAME), manifestFormat.encode(manifest));
  rmSync(join(folder, ANNOUNCEMENTS), { force: true });
}

/** A list of files may come from another machine, and must not lead out of the folder or the cache. */
export function isPlannedFile(file: unknown): boolean {
  if (!isRecord(file) || typeof file.source !== 'string' || !isPlainPath(file.name)) return false;
  const isReserved = [NAME, ANNOUNCEMENTS].includes(file.name.split('/')[0].toLowerCase());
  return !isReserved && (file.type === 'folder' || isHash(file.hash));
}

export function isPublishedTask(task: unknown): boolean {
  return isRecord(task) && typeof task.id === 'string' && isHash(task.key) && isRecord(task.inputs);
}
