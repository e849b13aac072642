import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { COMPRESSED_ENDINGS } from '../base/files/compression.js';
import { matchingFiles } from '../base/files/matching-files.js';
import { InputError } from '../base/input-error.js';
import { allExtensionsOf, ASK_FOR_FORMAT, extensionOf, formatOf, FORMATS, instanceNameOf } from './problem-file.js';

/** What lies beside the problems of a collection, and what `solve` leaves there. */
const COMPANION = /^(readme|licen[cs]e|results\.csv$|best.known\.)|\.(sol|sln|mst|md|pdf|log|ya?ml)(\.\w+)?$/i;
/** Such a file is the original, where another in its folder has the same name. */
const ORIGINAL = /\.(lp|mps|qps|qplib)(\.gz)?$/i;

/** The problem files that the patterns match, by their instances' names. */
export function filesByName(patterns: readonly string[], formatName?: string): Map<string, string> {
  return byInstanceName(patterns.flatMap((pattern) => problemFilesAt(pattern, formatName)));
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
export function problemFilesAt(pattern: string, formatName?: string): string[] {
  const found = statSync(pattern, { throwIfNoEntry: false });
  if (found?.isFile() && (formatName || /\.zip$/i.test(pattern))) return [pattern];
  const matches = matchingFiles(pattern);
  const files = formatName ? filesIn(formatName, matches, found?.isDirectory()) : problemsAmong(matches, pattern);
  if (files.length > 0) return files.sort();
  const unknown = formatName ? `is not of the format ${formatName}` : `is there, but ${ASK_FOR_FORMAT}`;
  const detail = matches.length > 0 ? `${matches[0]} ${unknown}` : `paths start from ${process.cwd()}`;
  throw new InputError(`no problem file matches "${pattern}": ${detail}`);
}

/** NAME.sol in the problem's folder, or else the problem's whole name with .sol added, compressed or not. */
export function solutionFileBeside(file: string): string | undefined {
  const stems = [stemOf(file), file];
  return stems.flatMap((stem) => ['', ...COMPRESSED_ENDINGS].map((ending) => `${stem}.sol${ending}`)).find(existsSync);
}

function stemOf(file: string): string {
  return join(dirname(file), instanceNameOf(file));
}

/** A table or a JSON file counts only if the pattern asks for its extension. */
function problemsAmong(matches: readonly string[], pattern: string): string[] {
  const files = matches.filter((file) => {
    const formatName = formatOf(file);
    const extension = extensionOf(file);
    if (!formatName || !FORMATS[formatName].sharedExtensions?.includes(extension)) return formatName !== undefined;
    return file === pattern || (extension === extensionOf(pattern) && !COMPANION.test(basename(file)));
  });
  const originals = new Set(files.filter((file) => ORIGINAL.test(file)).map(stemOf));
  return files.filter((file) => ORIGINAL.test(file) || !originals.has(stemOf(file)));
}

/** A folder's files are those with the format's extensions, or without such files, all that are of no other format. */
function filesIn(formatName: string, matches: readonly string[], isFolder = false): string[] {
  const files = matches.filter((file) => formatOf(file) === formatName || !formatOf(file));
  const candidates = files.filter((file) => !COMPANION.test(basename(file)));
  const usual = candidates.filter((file) => allExtensionsOf(FORMATS[formatName]).includes(extensionOf(file)));
  return isFolder && usual.length > 0 ? usual : candidates;
}
