import { accessSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';

// Questions about a path at which there may be nothing.

export function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}

/** Empty if the file is missing or cannot be read. */
export function textIfAny(file: string): string {
  try {
    // A miss is common, and an exception costs more than a look.
    return existsSync(file) ? readFileSync(file, 'utf8') : '';
  } catch {
    return '';
  }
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
