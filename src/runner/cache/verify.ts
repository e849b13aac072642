import { existsSync, rmSync } from 'node:fs';
import { digestFile } from '../../base/files/digest.js';
import { errorCodeOf } from '../../base/input-error.js';
import type { Cache } from './cache.js';
import { entriesOf, hashesIn } from './contents.js';
import { damagedRunRecords } from './lease.js';
import type { ObjectStore } from './objects.js';

export interface Fault {
  readonly file: string;
  readonly fault: string;
}

/** Reads every byte. What is damaged is removed, so that the next run computes it again. */
export function verify(cache: Cache): { tasks: number; objects: number; faults: Fault[] } {
  const entries = entriesOf(cache);
  const { objects, faults } = verifyObjects(cache, cache.objects);
  const discard = (file: string, fault: string): void => {
    if (existsSync(file)) faults.push(discarded(cache, { file, fault }));
  };
  for (const [key, entry] of entries) {
    if (cache.lookUp(key)) continue;
    const fault = entry ? `a result of this ${entry.record.kind} task is lost` : 'the entry is damaged';
    discard(cache.pathOf('tasks', key), fault);
  }
  for (const key of hashesIn(cache.subfolder('checkpoints')))
    if (cache.readCheckpoint(key) === undefined) discard(cache.pathOf('checkpoints', key), 'the checkpoint is damaged');
  for (const file of [...cache.damagedHistories(hashesIn(cache.subfolder('history'))), ...damagedRunRecords(cache)])
    discard(file, 'the list of tasks is damaged');
  return { tasks: entries.size, objects, faults };
}

export function verifyObjects(cache: Cache, store: ObjectStore): { objects: number; faults: Fault[] } {
  const hashes = hashesIn(store.folder);
  const faults = hashes
    .filter((hash) => isDamaged(store.pathOf(hash), hash))
    .map((hash) => discarded(cache, { file: store.pathOf(hash), fault: 'its content is damaged' }));
  return { objects: hashes.length, faults };
}

function isDamaged(file: string, hash: string): boolean {
  try {
    return digestFile(file) !== hash;
  } catch (error) {
    const code = errorCodeOf(error);
    // A gc may have removed it meanwhile. A file that we may not read is another user's, and stops the check.
    if (!['ENOENT', 'EISDIR', 'EIO'].includes(code)) throw error;
    return code !== 'ENOENT';
  }
}

function discarded(cache: Cache, fault: Fault): Fault {
  if (!cache.isReadOnly) rmSync(fault.file, { force: true, recursive: true });
  return fault;
}
