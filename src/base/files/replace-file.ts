import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { errorAt } from '../input-error.js';
import { renameWithRetries } from './rename.js';
import { describeFileError } from './text-file.js';

/** So much of a file's name is in that of its unfinished copy, which then stays below the 255 bytes of a name. */
const NAME_KEPT = 64;

/** Writes aside and publishes by rename, so that a reader sees the whole file or none of it. A link is replaced too. */
export function placeAtomically(file: string, write: (aside: string) => void): void {
  const folder = dirname(file);
  const aside = `${folder}${sep}${basename(file).slice(0, NAME_KEPT)}.${randomUUID()}.partial`;
  writing(file, () => {
    if (!existsSync(folder)) mkdirSync(folder, { recursive: true });
    try {
      write(aside);
      renameWithRetries(aside, file);
    } catch (error) {
      try {
        rmSync(aside, { force: true });
      } catch {
        // What held up the rename may hold this file too, and the first error is the one to report.
      }
      throw error;
    }
  });
}

/** For mbqp's own files, as in the cache. A file that the user names is written by `writeAtomically`. */
export function replaceFile(file: string, content: string | Uint8Array): void {
  placeAtomically(file, (aside) => writeFileSync(aside, content));
}

/** Puts a refusal of the file system in a user's words. */
export function writing<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw inUsersWords(file, error);
  }
}

export function inUsersWords(file: string, error: unknown): unknown {
  if (!(error instanceof Error && 'code' in error)) return error;
  const fault = errorAt({ file }, `cannot be written: ${describeFileError(error)}`);
  // A lack of room is no fault in what the user gave.
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(String(error.code)) ? new Error(fault.message) : fault;
}
