import { existsSync, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { globSync } from 'tinyglobby';
import { errorAt } from '../input-error.js';
import { nearestExisting } from './file-identity.js';
import { isFolder } from './is-folder.js';
import { describeFileError } from './text-file.js';

type Entry = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

/** The matcher passes over names with these characters, so it is shown lone surrogates, which no real name has. */
const AWKWARD = ['\n', '\r', '\u2028', '\u2029', ...(sep === '/' ? ['\\'] : [])];
const STAND_INS = AWKWARD.map((_, k) => String.fromCharCode(0xdc00 + k));

/**
 * The file itself, all files under a folder, or those that a glob matches. Only hidden files are left out: a broken
 * link is listed, and a folder that cannot be read is an error.
 * `withFolders` gives a matching folder in place of its files.
 */
export function matchingFiles(pattern: string, { withFolders = false } = {}): string[] {
  if (existsSync(pattern) && !isFolder(pattern)) return [pattern];
  // Folders that exist are taken by their names, even if those hold brackets.
  const base = nearestExisting(pattern);
  const rest = relative(base, pattern).replaceAll(sep, '/');
  if (pattern === '' || !isFolder(base)) return [];
  const faults: Error[] = [];
  const list = (folder: string): Entry[] => {
    const path = swapped(folder, STAND_INS, AWKWARD);
    try {
      return entriesOf(path);
    } catch (error) {
      // The matcher would ignore what is thrown here. A name that is not UTF-8 seems not to exist.
      if (existsSync(path) || path.includes('\ufffd')) faults.push(errorAt({ file: path }, describeFileError(error)));
      return [];
    }
  };
  const matches = globSync(rest.replace(/^!(?!\()/, '\\!') || '**', {
    cwd: swapped(resolve(base), AWKWARD, STAND_INS),
    onlyFiles: !withFolders,
    expandDirectories: !withFolders,
    fs: { readdirSync: list as unknown as typeof readdirSync },
  });
  if (faults.length > 0) throw faults[0];
  return matches.map((match) => join(base, swapped(match, STAND_INS, AWKWARD)));
}

/** Links are followed, except one that leads back to a folder above it. */
function entriesOf(folder: string): Entry[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    const found = entry.isSymbolicLink() && existsSync(path) ? statSync(path) : entry;
    if (entry.name === 'lost+found' || (entry.isSymbolicLink() && found.isDirectory() && isAbove(path, folder)))
      return [];
    return {
      name: swapped(entry.name, AWKWARD, STAND_INS),
      isFile: () => found.isFile() || found.isSymbolicLink(),
      isDirectory: () => found.isDirectory(),
      isSymbolicLink: () => false,
    };
  });
}

function isAbove(link: string, folder: string): boolean {
  return realpathSync(link) === realpathSync(folder) || (dirname(folder) !== folder && isAbove(link, dirname(folder)));
}

function swapped(text: string, from: readonly string[], to: readonly string[]): string {
  return Array.from(text, (character) => to[from.indexOf(character)] ?? character).join('');
}
