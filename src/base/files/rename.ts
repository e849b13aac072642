import { renameSync } from 'node:fs';
import { extname } from 'node:path';
import { errorCodeOf } from '../input-error.js';
import { sleepSync } from '../timer.js';
import { isFolder } from './is-folder.js';

/** What a rename asks of the machine. A test gives its own, to stand for Windows. */
export interface RenamingSystem {
  readonly platform: NodeJS.Platform;
  rename(from: string, to: string): void;
  sleep(milliseconds: number): void;
}

const THIS_SYSTEM: RenamingSystem = { platform: process.platform, rename: renameSync, sleep: sleepSync };

/** What Windows answers while a reader, a virus scanner or an indexer has either file open. */
const IN_USE = ['EPERM', 'EBUSY', 'EACCES'];
/**
 * Short at first, as most readers are done at once. They add up to 4.3 s, enough for a scanner to read a large file. A
 * real lack of permission has the same codes, and so takes that long to fail.
 */
const WAITS_MS = [5, 10, 20, 40, 80, 160, 500, 500, 1000, 1000, 1000];

/** `renameSync`, which on Windows alone waits for a file that is in use. */
export function renameWithRetries(from: string, to: string, system: RenamingSystem = THIS_SYSTEM): void {
  for (const wait of system.platform === 'win32' ? WAITS_MS : []) {
    try {
      return system.rename(from, to);
    } catch (error) {
      // A folder in the way is EPERM too, and no wait will move it.
      if (!IN_USE.includes(errorCodeOf(error)) || isFolder(to)) throw error;
      system.sleep(wait);
    }
  }
  system.rename(from, to);
}

/** The name itself if it is free, or else one with ~2, ~3 and so on before its extension. */
export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  const extension = extname(wanted);
  const stem = wanted.slice(0, wanted.length - extension.length);
  let name = wanted;
  for (let copy = 2; isTaken(name); copy++) name = `${stem}~${copy}${extension}`;
  return name;
}
