import { accessSync, existsSync, readdirSync, statSync } from 'node:fs';

// Questions about a path at which there may be nothing.

export function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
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
