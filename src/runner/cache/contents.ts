import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Cache, Entry } from './cache.js';
import { isHash } from './objects.js';

/** A damaged entry has no value. */
export function entriesOf(cache: Cache): Map<string, Entry | undefined> {
  cache.assertExists();
  return new Map(hashesIn(cache.subfolder('tasks')).map((key) => [key, cache.readEntry(key)]));
}

export function hashesIn(folder: string): string[] {
  return filesIn(folder)
    .map((file) => basename(file))
    .filter(isHash);
}

/** Only those with names of our making. */
export function filesIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  return names.filter((name) => /^[\da-f]{64}/.test(basename(name))).map((name) => join(folder, name));
}
