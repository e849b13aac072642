import { chmodSync, lstatSync, mkdirSync, readdirSync, rmSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * A folder that one task after another finds empty but for its own files. Making and removing folders takes longer than
 * a short command does, so those that the next task needs too are kept.
 */
export class Workspace {
  /** The folders that the last task was given, with the mode that each was made with. They are empty. */
  private kept = new Map<string, number>();
  private given = new Map<string, number>();

  constructor(readonly folder: string) {}

  /** Makes the folders on the way to a file, and gives its path. */
  pathFor(name: string): string {
    const path = join(this.folder, name);
    if (this.kept.has(path)) this.drop(path);
    this.make(dirname(path));
    return path;
  }

  addFolder(name: string): void {
    this.make(join(this.folder, name, '.'));
  }

  /** To be called once all is laid out. */
  dropUnused(): void {
    this.make(this.folder);
    for (const path of this.kept.keys()) this.drop(path);
  }

  /** Removes every file, and every folder that the task made or changed. */
  clear(): void {
    this.empty(this.folder);
    this.given = new Map();
  }

  private make(path: string): void {
    if (this.given.has(path)) return;
    if (!`${path}/`.startsWith(`${this.folder}/`)) throw new Error(`${path} lies outside the task's folder`);
    if (path !== this.folder) this.make(dirname(path));
    if (!this.kept.has(path)) mkdirSync(path);
    this.given.set(path, this.kept.get(path) ?? lstatSync(path).mode);
    this.kept.delete(path);
  }

  private drop(path: string): void {
    for (const other of this.kept.keys()) if (`${other}/`.startsWith(`${path}/`)) this.kept.delete(other);
    rmSync(path, { recursive: true, force: true });
  }

  private empty(path: string): void {
    const mode = this.given.get(path);
    if (mode === undefined || lstatSync(path, { throwIfNoEntry: false })?.mode !== mode) return removeFolder(path);
    for (const entry of readdirSync(path, { withFileTypes: true })) {
      if (entry.isDirectory()) this.empty(join(path, entry.name));
      else unlinkSync(join(path, entry.name));
    }
    this.kept.set(path, mode);
  }
}

/** A command may have left folders that cannot be written, as a package cache does. */
export function removeFolder(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 2 });
  } catch {
    unlock(path);
    rmSync(path, { recursive: true, force: true });
  }
}

function unlock(path: string): void {
  chmodSync(path, 0o700);
  for (const entry of readdirSync(path, { withFileTypes: true }))
    if (entry.isDirectory()) unlock(join(path, entry.name));
}
