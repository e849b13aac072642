import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../files/atomic-write.js';
import { digest } from '../files/digest.js';
import { storedFormat, type StoredFormat } from '../files/stored-format.js';
import type { TaskRecord } from './record.js';
import type { Facts } from './stage.js';

export interface StoredObject {
  readonly hash: string;
  readonly size: number;
}

/** What a finished task left. Only `output` reaches other tasks' keys. */
export interface Entry {
  readonly record: TaskRecord;
  readonly output: StoredObject;
  readonly files: Readonly<Record<string, StoredObject>>;
  readonly facts: Facts;
  readonly note?: string;
  readonly seconds: number;
}

/** The key that each task of one pipeline last had. It explains reruns and decides nothing. */
export type History = Record<string, string>;

const entryFormat = storedFormat<Entry>('task', 1);
const historyFormat = storedFormat<{ keys: History }>('history', 1);
const checkpointFormat = storedFormat<{ hash: string; state: string }>('checkpoint', 1);

/** Objects by the hash of their content, and entries by the key of their task. Nothing in it holds a path. */
export class Cache {
  constructor(readonly folder: string) {}

  /** The entry, if it and everything it names are there. */
  lookUp(key: string): Entry | undefined {
    const entry = this.readEntry(key);
    const isWhole = entry && [entry.output, ...Object.values(entry.files)].every((object) => this.holds(object));
    return isWhole ? entry : undefined;
  }

  readEntry(key: string): Entry | undefined {
    return readIfSound(this.pathOf('tasks', key), entryFormat);
  }

  /** Written after its objects, so that an entry never names one that is yet to come. */
  writeEntry(key: string, entry: Entry): void {
    writeAtomically(this.pathOf('tasks', key), entryFormat.encode(entry));
  }

  put(content: string): StoredObject {
    const bytes = Buffer.from(content);
    const object = { hash: digest(bytes), size: bytes.length };
    writeAtomically(this.pathOf('objects', object.hash), bytes);
    return object;
  }

  get(hash: string): Buffer {
    const path = this.pathOf('objects', hash);
    const bytes = existsSync(path) ? readFileSync(path) : undefined;
    if (bytes && digest(bytes) === hash) return bytes;
    rmSync(path, { force: true });
    throw new Error(`${path} was damaged or missing. Run again to recompute it.`);
  }

  /** A damaged checkpoint counts as none. */
  readCheckpoint(key: string): string | undefined {
    const checkpoint = readIfSound(this.pathOf('checkpoints', key), checkpointFormat);
    return typeof checkpoint?.state === 'string' && digest(checkpoint.state) === checkpoint.hash
      ? checkpoint.state
      : undefined;
  }

  writeCheckpoint(key: string, state: string): void {
    writeAtomically(this.pathOf('checkpoints', key), checkpointFormat.encode({ hash: digest(state), state }));
  }

  removeCheckpoint(key: string): void {
    rmSync(this.pathOf('checkpoints', key), { force: true });
  }

  readHistory(pipeline: string): History {
    return readIfSound(this.pathOf('history', digest(pipeline)), historyFormat)?.keys ?? {};
  }

  writeHistory(pipeline: string, keys: History): void {
    writeAtomically(this.pathOf('history', digest(pipeline)), historyFormat.encode({ keys }));
  }

  private holds({ hash, size }: StoredObject): boolean {
    return statSync(this.pathOf('objects', hash), { throwIfNoEntry: false })?.size === size;
  }

  private pathOf(kind: 'objects' | 'tasks' | 'history' | 'checkpoints', hash: string): string {
    return join(this.folder, 'v1', kind, hash.slice(0, 2), hash);
  }
}

/** What is absent or unreadable can be made again, so it counts as a miss. */
export function readIfSound<T>(path: string, format: StoredFormat<T>): T | undefined {
  try {
    return format.decode(readFileSync(path, 'utf8'), path);
  } catch {
    return undefined;
  }
}
