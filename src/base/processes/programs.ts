import { constants, existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { permits, statIfAny } from '../files/lookups.js';

/** The first program of this name in the folders of a PATH. */
export function programOnPath(name: string, path = ''): string | undefined {
  const folder = path.split(delimiter).find((each) => isAbsolute(each) && isProgram(`${each}/${name}`));
  return folder && join(folder, name);
}

export function isProgram(path: string): boolean {
  return isFileWith(constants.X_OK, path);
}

/** The system lets some programs be run and not read. */
export function isReadable(path: string): boolean {
  return isFileWith(constants.R_OK, path);
}

export function isListable(folder: string): boolean {
  return statIfAny(folder)?.isDirectory() === true && permits(constants.R_OK | constants.X_OK, folder);
}

function isFileWith(permission: number, path: string): boolean {
  // Most paths that are tried lead nowhere, and this is the quickest way to tell.
  return existsSync(path) && statIfAny(path)?.isFile() === true && permits(permission, path);
}
