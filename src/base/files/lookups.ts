import { accessSync, existsSync, readdirSync, readFileSync, statSync, type Stats } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { orElse } from '../or-else.js';

// Questions about a path at which there may be nothing.

/** The state of the machine, and not files that anyone edits. */
const VIRTUAL = /^\/(dev|proc|sys|run|var\/run)(\/|$)/;

export function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}

/** Empty if the file is missing or cannot be read. */
export function textIfAny(file: string): string {
  // A miss is common, and an exception costs more than a look.
  return existsSync(file) ? orElse('', () => readFileSync(file, 'utf8')) : '';
}

/** For a text that may be no path at all. */
export function statIfAny(path: string): Stats | undefined {
  return VIRTUAL.test(path) ? undefined : orElse(undefined, () => statSync(path, { throwIfNoEntry: false }));
}

export function sizeOfFile(file: string): number {
  return statSync(file, { throwIfNoEntry: false })?.size ?? 0;
}

/** `permission` is a mask such as `constants.W_OK`. */
export function permits(permission: number, path: string): boolean {
  try {
    accessSync(path, permission);
    return true;
  } catch {
    return false;
  }
}

/** The first file of this name in the folders above `path`. */
export function nearestFile(name: string, path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  return existsSync(join(folder, name)) ? join(folder, name) : nearestFile(name, folder);
}

export function isInside(folder: string, path: string): boolean {
  const relativePath = relative(folder, path);
  return !isAbsolute(relativePath) && relativePath.split(sep)[0] !== '..';
}
