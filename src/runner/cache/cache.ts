import { constants, existsSync, rmSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { permits, textIfAny } from '../../base/files/lookups.js';
import { replaceFile } from '../../base/files/replace-file.js';
import { digest } from '../../base/files/digest.js';
import { plainFormat, type StoredFormat } from '../../base/files/stored-format.js';
import { errorAt } from '../../base/input-error.js';
import { sumOf } from '../../base/mean.js';
import { orElse } from '../../base/or-else.js';
import { isRecord } from '../../base/record.js';
import type { Facts, Metrics } from '../stage.js';
import { keyOf, type TaskRecord } from './key.js';
import { DamagedObject, isHash, ObjectStore, type StoredObject } from './objects.js';

/** What a finished task left. Only `output` reaches other tasks' keys. */
export interface Entry {
  readonly record: TaskRecord;
  readonly output: StoredObject;
  readonly files: Readonly<Record<string, StoredObject>>;
  /** The names of the files that are executable. */
  readonly programs?: readonly string[];
  readonly emptyFolders?: readonly string[];
  /** By the names of their formats. Absent where there are none. */
  readonly attachments?: Readonly<Record<string, StoredObject>>;
  readonly facts: Facts;
  readonly metrics?: Metrics;
  /** What it measured that is no finite number. */
  readonly otherFindings?: Facts;
  readonly summary?: readonly Facts[];
  readonly note?: string;
  readonly seconds: number;
  readonly machine?: string;
}

/** The attachments that the runner itself reads. */
export const RUNG_STATE = 'rung-state';
export const SUMMARY_DETAILS = 'summary-details';

/** The key that each task of one pipeline last had. It explains reruns and decides nothing. */
export type History = Map<string, string>;

export type Subfolder =
  'objects' | 'tasks' | 'history' | 'checkpoints' | 'claims' | 'leases' | 'runs' | 'past-runs' | 'slurm';

interface Access {
  readonly isReadOnly?: boolean;
  /** The folders of caches that are asked in turn for what this one lacks, and are never written. */
  readonly further?: readonly string[];
}

const entryFormat = plainFormat<{ check: string; entry: Entry }>('task', 1);
/** How an entry's file starts, up to the entry itself. */
const ENTRY_HEAD = /^\{"format":"mbqp-task","version":1,"check":"(\w+)","entry":/;
const historyFormat = plainFormat<{ keys: [string, string][] }>('history', 1);
const checkpointFormat = plainFormat<{ check: string; state: string }>('checkpoint', 1);

/** Objects by the hash of their content, and entries by the key of their task. Neither holds a path. */
export class Cache {
  readonly folder: string;
  readonly objects: ObjectStore;
  readonly isReadOnly: boolean;
  private readonly further: readonly Cache[];

  constructor(folder: string, { isReadOnly = false, further = [] }: Access = {}) {
    this.folder = resolve(folder);
    this.isReadOnly = isReadOnly;
    this.further = further.map((other) => new Cache(other, { isReadOnly: true }).assertExists());
    // A cache that can be written copies what it takes, so that workers and gc need know of no other.
    const fallbacks = isReadOnly ? this.further.map(({ objects }) => objects) : [];
    this.objects = new ObjectStore(this.subfolder('objects'), isReadOnly, fallbacks);
  }

  assertExists(): this {
    if (!existsSync(this.subfolder(''))) throw errorAt({ file: this.folder }, 'there is no mbqp cache here');
    if (!permits(constants.R_OK | constants.X_OK, this.subfolder('')))
      throw errorAt({ file: this.folder }, 'permission denied');
    return this;
  }

  /** The entry, if it and everything it names are there, or in a further cache. */
  lookUp(key: string): Entry | undefined {
    const entry = this.readEntry(key);
    if (entry && objectsOf(entry).every((object) => this.objects.holds(object))) return entry;
    for (const other of this.further) {
      const found = this.takeFrom(other, key);
      if (found) return found;
    }
    return undefined;
  }

  /** Copies a task from another cache, if that has it whole. Every byte is checked on the way. */
  takeFrom(other: Cache, key: string): Entry | undefined {
    const entry = other.readEntry(key);
    if (!entry || keyOf(entry.record) !== key || !objectsOf(entry).every((object) => other.objects.holds(object)))
      return undefined;
    if (this.isReadOnly) return entry;
    try {
      for (const { hash } of objectsOf(entry)) this.objects.takeFrom(other.objects, hash);
    } catch (error) {
      if (error instanceof DamagedObject) return undefined;
      throw error;
    }
    this.writeEntry(key, entry);
    return entry;
  }

  /** A damaged entry counts as none. */
  readEntry(key: string): Entry | undefined {
    const text = textIfAny(this.pathOf('tasks', key));
    const [head = '', check] = ENTRY_HEAD.exec(text) ?? [];
    const stored = text.slice(head.length, -'}\n'.length);
    const entry: unknown = check && digest(key + stored) === check ? JSON.parse(stored) : undefined;
    return isEntry(entry) ? entry : undefined;
  }

  /** Written after its objects, so that an entry never names one that is yet to come. */
  writeEntry(key: string, entry: Entry): void {
    replaceFile(this.pathOf('tasks', key), encodeEntry(key, entry));
  }

  /** A damaged checkpoint counts as none. */
  readCheckpoint(key: string): string | undefined {
    const { check, state } = readIfSound(this.pathOf('checkpoints', key), checkpointFormat) ?? {};
    return typeof state === 'string' && digest(state) === check ? state : undefined;
  }

  writeCheckpoint(key: string, state: string): void {
    replaceFile(this.pathOf('checkpoints', key), checkpointFormat.encode({ check: digest(state), state }));
  }

  removeCheckpoint(key: string): void {
    rmSync(this.pathOf('checkpoints', key), { force: true });
  }

  readHistory(pipeline: string): History {
    const keys = readIfSound(this.pathOf('history', digest(pipeline)), historyFormat)?.keys;
    return new Map(
      Array.isArray(keys) ? keys.filter((pair) => Array.isArray(pair) && typeof pair[1] === 'string') : [],
    );
  }

  /** The files of those that cannot be read, among the histories with these hashes. */
  damagedHistories(hashes: readonly string[]): string[] {
    const files = hashes.map((hash) => this.pathOf('history', hash));
    return files.filter((file) => !Array.isArray(readIfSound(file, historyFormat)?.keys));
  }

  writeHistory(pipeline: string, history: History): void {
    replaceFile(this.pathOf('history', digest(pipeline)), historyFormat.encode({ keys: [...history] }));
  }

  subfolder(name: Subfolder | ''): string {
    return `${this.folder}${sep}v1${sep}${name}`;
  }

  pathOf(subfolder: 'tasks' | 'history' | 'checkpoints', hash: string): string {
    return [this.subfolder(subfolder), hash.slice(0, 2), hash].join(sep);
  }
}

/** A cache that exists and cannot be written is opened to be read. */
export function openCache(folder: string, further?: readonly string[]): Cache {
  const cache = new Cache(folder, { further });
  const written = [cache.subfolder(''), cache.subfolder('leases')].filter(existsSync);
  return written.every((path) => permits(constants.W_OK, path))
    ? cache
    : new Cache(folder, { further, isReadOnly: true });
}

/** Whether a file may be published under this name. */
export function isPlainPath(name: unknown): name is string {
  return typeof name === 'string' && !name.includes('\0') && !/(^|[/\\])\.{0,2}([/\\]|$)/.test(name);
}

/** An entry may come from another machine, and must not name a place outside the cache or the artifacts folder. */
export function isEntry(value: unknown): value is Entry {
  if (!isRecord(value)) return false;
  const { record, output, files, emptyFolders = [], attachments = {} } = value;
  if (!isRecord(record) || !isRecord(files) || !isRecord(attachments) || !Array.isArray(emptyFolders)) return false;
  const objects = [output, ...Object.values(files), ...Object.values(attachments)];
  const isObject = (object: unknown): boolean => isRecord(object) && isHash(object.hash);
  return objects.every(isObject) && Object.keys(files).every(isPlainPath) && emptyFolders.every(isPlainPath);
}

export function encodeEntry(key: string, entry: Entry): string {
  return entryFormat.encode({ check: digest(key + JSON.stringify(entry)), entry });
}

export function bytesOf(entry: Entry): number {
  return sumOf(objectsOf(entry).map(({ size }) => size));
}

export function objectsOf({ output, files, attachments = {} }: Entry): StoredObject[] {
  return [output, ...Object.values(files), ...Object.values(attachments)];
}

/** What is absent or unreadable can be made again, so it counts as a miss. */
export function readIfSound<T>(path: string, format: StoredFormat<T>): T | undefined {
  return decodeIfSound(textIfAny(path), format);
}

export function decodeIfSound<T>(text: string, format: StoredFormat<T>): T | undefined {
  return orElse(undefined, () => format.decode(text, format.name));
}
