import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { destinationOf, identityOf, inputIdentityOf, isStream } from '../base/files/file-identity.js';
import { freeName, renameWithRetries } from '../base/files/rename.js';
import { writing } from '../base/files/replace-file.js';

/**
 * An earlier solution must not pass for that of a solve which has none. It may still be of use, so it is renamed. If it
 * was the solve's `start`, it is an input, and stays.
 */
export function setAsideSolution(file: string, start: string = ''): void {
  if (!existsSync(file) || isStream(file) || identityOf(file) === inputIdentityOf(start)) return;
  const old = destinationOf(file);
  const aside = freeName(`${old}.old`, existsSync);
  writing(file, () => renameWithRetries(old, aside));
  console.error(`${file} is from an earlier solve, so it is renamed to ${basename(aside)}`);
}
