import { existsSync } from 'node:fs';
import { destinationOf, identityOf, inputIdentityOf, isStream } from '../base/files/file-identity.js';
import { renameWithRetries } from '../base/files/rename.js';
import { writing } from '../base/files/replace-file.js';

/**
 * An earlier solution must not pass for that of a solve which has none. It may still be of use, so it is renamed. If it
 * was the solve's `start`, it is an input, and stays.
 */
export function setAsideSolution(file: string, start: string = ''): void {
  if (!existsSync(file) || isStream(file) || identityOf(file) === inputIdentityOf(start)) return;
  const old = destinationOf(file);
  writing(file, () => renameWithRetries(old, `${old}.old`));
  console.error(`${file} is from an earlier solve, so its name has .old added`);
}
