import { readdirSync, statSync } from 'node:fs';
import { isAbsolute, join, posix } from 'node:path';
import ignoring from 'ignore';
import { reading } from './text-file.js';

/** What Python, editors and file managers leave in a folder by themselves. */
const CLUTTER = [
  '__pycache__',
  '.ipynb_checkpoints',
  '.mypy_cache',
  '.pytest_cache',
  '.ruff_cache',
  '.DS_Store',
  'Thumbs.db',
  '.#*',
  '\\#*#',
  '*~',
  '.*.sw?',
];

/** Whether a path is clutter, or is left out by these lines of a `.gitignore`. That of a folder ends in a slash. */
export function ignoredBy(lines: readonly string[] = []): (path: string) => boolean {
  const rules = ignoring({ allowRelativePaths: true, ignorecase: false }).add(CLUTTER).add(lines);
  return (path) => rules.ignores(path.replace(/^\//, ''));
}

/** The files at or under a path. What is named itself is never ignored. */
export function filesAt(path: string, isIgnored: (path: string) => boolean): string[] {
  const root = posix.normalize(path);
  // Under a folder that the rules leave out and the user names, they apply from there down.
  const from = isIgnored(posix.join(root, '/')) ? posix.join(root, '/').length : 0;
  return listUnder(root, '.', (name) => isIgnored(name.slice(from))).filter((name) => !name.endsWith('/'));
}

/** The files at or under `name`, and the empty folders, which end in a slash. Links are followed. */
export function listUnder(name: string, folder: string, isIgnored: (name: string) => boolean = () => false): string[] {
  const path = isAbsolute(name) ? name : join(folder, name);
  return reading(name, () => {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found) throw new Error('is a link that leads nowhere');
    if (found.isFile()) return [name];
    if (!found.isDirectory()) throw new Error('is not a plain file');
    const children = readdirSync(path, { withFileTypes: true })
      .filter((child) => !isIgnored(posix.join(name, child.name) + (child.isFile() ? '' : '/')))
      .map((child) => posix.join(name, child.name));
    if (children.length === 0) return [posix.join(name, '/')];
    return children.sort().flatMap((child) => listUnder(child, folder, isIgnored));
  });
}
