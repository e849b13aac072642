import { homedir, tmpdir } from 'node:os';
import { isAbsolute, normalize, resolve } from 'node:path';
import { statIfAny } from '../../../src/base/files/lookups.js';
import { UNKNOWN } from '../../../src/base/processes/shell-words.js';

/** Stands for the project's folder while words are split, as its path may hold spaces, quotes or colons. */
const PROJECT = '\uE000';
const WILDCARD = new RegExp(`[*?[${UNKNOWN}]`);

export function marked(text: string): string {
  return text.replaceAll(process.cwd(), PROJECT);
}

export function unmarked(text: string): string {
  return text.replaceAll(PROJECT, () => process.cwd());
}

export function pathOfWord(word: string): string {
  return normalize(unmarked(word));
}

/** The word, and the parts of it that may be paths, as in `--config=PATH`, `-IPATH`, `file://PATH` or `A:B`. */
export function pathsInWord(word: string): string[] {
  const parts = word.replace(new RegExp(`^-\\w(?=[/${PROJECT}])`), '').split(/[=:,@]/);
  return [...new Set([word, ...parts])].filter(Boolean).map(unmarked);
}

/** Where a path may lead from these folders. One with an unknown start, as in `$(dirname "$0")/a`, may also be at `home`. */
export function placesOfPath(path: string, folders: Iterable<string>, home?: string): string[] {
  if (isAbsolute(path)) return [resolve(path)];
  if (path !== UNKNOWN && !path.startsWith(`${UNKNOWN}/`)) return [...folders].map((folder) => resolve(folder, path));
  return [...(home ? [home] : []), ...folders].map((folder) => resolve(folder, `.${path.slice(1)}`));
}

/** What a path with wildcards or unknown parts may be. If nothing is known of its end, that is the folder, with a slash. */
export async function matchesOf(pattern: string): Promise<string[]> {
  const start = pattern.startsWith(`${process.cwd()}/`) ? process.cwd().length : 0;
  const first = pattern.slice(start).search(WILDCARD);
  if (first < 0 || statIfAny(pattern)) return [pattern];
  const cwd = pattern.slice(0, pattern.lastIndexOf('/', start + first));
  const rest = pattern.slice(cwd.length + 1).replace(new RegExp(`[*${UNKNOWN}]+`, 'g'), '*');
  if (/^[*/]*$/.test(rest)) return [`${cwd}/`];
  if (isShared(cwd) || !statIfAny(cwd)?.isDirectory()) return [];
  const { globSync } = await import('tinyglobby');
  const matches = globSync(rest, { cwd, onlyFiles: false, expandDirectories: false });
  return matches.sort().map((match) => resolve(cwd, match));
}

/** A folder in which all sorts of things come and go. */
export function isShared(folder: string): boolean {
  return folder !== process.cwd() && ['', '/', '/tmp', '/var/tmp', '/usr', tmpdir(), homedir()].includes(folder);
}
