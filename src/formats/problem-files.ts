import { existsSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { InputError } from '../base/input-error.js';
import { formatOf, instanceNameOf, unknownFormat } from './problem-file.js';

/** The problem files that the patterns match, by their instances' names. */
export function filesByName(patterns: readonly string[]): Map<string, string> {
  return byInstanceName(patterns.flatMap(problemFilesAt));
}

export function byInstanceName(files: readonly string[]): Map<string, string> {
  const byName = new Map<string, string>();
  for (const file of new Set(files)) {
    const name = instanceNameOf(file);
    if (byName.has(name)) throw new InputError(`${byName.get(name)} and ${file} would both be the instance "${name}"`);
    byName.set(name, file);
  }
  return byName;
}

/** A file, a folder or a glob. Other files among them, such as solutions and tables, are passed over. */
export function problemFilesAt(pattern: string): string[] {
  const matches = filesAt(pattern);
  const files = matches.filter(formatOf).sort();
  if (files.length > 0) return files;
  const detail = matches.length > 0 ? `${unknownFormat()}, found ${matches[0]}` : `paths start from ${process.cwd()}`;
  throw new InputError(`no problem file matches "${pattern}": ${detail}`);
}

/** NAME.sol in the problem's folder, or else the problem's whole name with .sol added, gzipped or not. */
export function solutionFileBeside(file: string): string | undefined {
  const stems = [join(dirname(file), instanceNameOf(file)), file];
  return stems.flatMap((stem) => [`${stem}.sol`, `${stem}.sol.gz`]).find(existsSync);
}

function filesAt(pattern: string): string[] {
  const found = statSync(pattern, { throwIfNoEntry: false });
  if (!found) return globSync(pattern, { absolute: isAbsolute(pattern) });
  return found.isFile() ? [pattern] : globSync('**', { cwd: pattern }).map((file) => join(pattern, file));
}
