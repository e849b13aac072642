import { existsSync, readFileSync, rmSync } from 'node:fs';
import { sep } from 'node:path';
import { writeAtomically } from '../../base/files/atomic-write.js';
import { digest } from '../../base/files/digest.js';
import { plainFormat, type StoredFormat } from '../../base/files/stored-format.js';
import type { Facts } from '../stage.js';
import type { TaskRecord } from './key.js';
import { ObjectStore, type StoredObject } from './objects.js';

/** What a finished task left. Only `output` reaches other tasks' keys. */
export interface Entry {
  readonly record: TaskRecord;
  readonly output: StoredObject;
  readonly files: Readonly<Record<string, StoredObject>>;
  /** By the names of their formats. Absent where there are none. */
  readonly attachments?: Readonly<Record<string, StoredObject>>;
  readonly facts: Facts;
  readonly note?: string;
  readonly seconds: number;
  readonly machine?: string;
}

/** The key that each task of one pipeline last had. It explains reruns and decides nothing. */
export type History = Map<string, string>;

export type Subfolder = 'objects' | 'tasks' | 'history' | 'checkpoints' | 'claims' | 'leases' | 'runs' | 'slurm';

const entryFormat = plainFormat<{ check: string; entry: Entry }>('task', 1);
/** How an entry's file starts, up to the entry itself. */
const ENTRY_HEAD = /^\{"format":"mbqp-task","version":1,"check":"(\w+)","entry":/;
const historyFormat = plainFormat<{ keys: [string, string][] }>('history', 1);
const checkpointFormat = plainFormat<{ check: string; state: string }>('checkpoint', 1);

/** Objects by the hash of their content, and entries by the key of their task. Neither holds a path. */
export class Cache {
  readonly objects: ObjectStore;

  constructor(
    readonly folder: string,
    { isReadOnly = false } = {},
  ) {
    this.objects = new ObjectStore(this.subfolder('objects'), isReadOnly);
  }

  /** The entry, if it and everything it names are there. */
  lookUp(key: string): Entry | undefined {
    const entry = this.readEntry(key);
    return entry && objectsOf(entry).every((object) => this.objects.holds(object)) ? entry : undefined;
  }

  /** A damaged entry counts as none. */
  readEntry(key: string): Entry | undefined {
    const text = textIfAny(this.pathOf('tasks', key));
    const [head = '', check] = ENTRY_HEAD.exec(text) ?? [];
    const entry = text.slice(head.length, -'}\n'.length);
    return check && digest(key + entry) === check ? (JSON.parse(entry) as Entry) : undefined;
  }

  /** Written after its objects, so that an entry never names one that is yet to come. */
  writeEntry(key: string, entry: Entry): void {
    writeAtomically(
      this.pathOf('tasks', key),
      entryFormat.encode({ check: digest(key + JSON.stringify(entry)), entry }),
    );
  }

  /** A damaged checkpoint counts as none. */
  readCheckpoint(key: string): string | undefined {
    const { check, state } = readIfSound(this.pathOf('checkpoints', key), checkpointFormat) ?? {};
    return typeof state === 'string' && digest(state) === check ? state : undefined;
  }

  writeCheckpoint(key: string, state: string): void {
    writeAtomically(this.pathOf('checkpoints', key), checkpointFormat.encode({ check: digest(state), state }));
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

  writeHistory(pipeline: string, history: History): void {
    writeAtomically(this.pathOf('history', digest(pipeline)), historyFormat.encode({ keys: [...history] }));
  }

  subfolder(name: Subfolder): string {
    return [this.folder, 'v1', name].join(sep);
  }

  pathOf(subfolder: 'tasks' | 'history' | 'checkpoints', hash: string): string {
    return [this.subfolder(subfolder), hash.slice(0, 2), hash].join(sep);
  }
}

export function objectsOf({ output, files, attachments = {} }: Entry): StoredObject[] {
  return [output, ...Object.values(files), ...Object.values(attachments)];
}

/** What is absent or unreadable can be made again, so it counts as a miss. */
export function readIfSound<T>(path: string, format: StoredFormat<T>): T | undefined {
  try {
    return format.decode(textIfAny(path), path);
  } catch {
    return undefined;
  }
}

export function textIfAny(file: string): string {
  try {
    // A miss is common, and an exception costs more than a look.
    return existsSync(file) ? readFileSync(file, 'utf8') : '';
  } catch {
    return '';
  }
}
