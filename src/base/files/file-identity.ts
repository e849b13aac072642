import {
  existsSync,
  fstatSync,
  lstatSync,
  mkdtempSync,
  readlinkSync,
  realpathSync,
  rmdirSync,
  statSync,
  type BigIntStats,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { errorAt, errorCodeOf } from '../input-error.js';
import { STANDARD_INPUT } from './text-file.js';

/** Equal for all paths to one file, through links too. Nothing for a pipe or a device, where no content can be lost. */
export function identityOf(path: string): string | undefined {
  if (!existsSync(path)) return destinationOf(path);
  return identityIn(statSync(path, { bigint: true }));
}

/** The same for a file that is read, which may be standard input. */
export function inputIdentityOf(path: string): string | undefined {
  if (path === STANDARD_INPUT) return identityIn(fstatSync(0, { bigint: true }));
  return existsSync(path) ? identityOf(path) : undefined;
}

/** Where the path leads through every link, even if no file is there yet. */
export function destinationOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (errorCodeOf(error) !== 'ENOENT' || dirname(path) === path) throw error;
  }
  const folder = destinationOf(dirname(path));
  const own = join(folder, basename(path));
  if (!lstatSync(own, { throwIfNoEntry: false })?.isSymbolicLink()) return own;
  const target = readlinkSync(own);
  return destinationOf(isAbsolute(target) ? target : folder + sep + target);
}

/** Standard output or standard error, if the path leads to the file or pipe that it goes to. "-" is the former. */
export function standardStreamAt(path: string): NodeJS.WriteStream | undefined {
  if (path === '-') return process.stdout;
  const found = existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  if (!found?.ino || found.isCharacterDevice()) return undefined;
  const isAt = (descriptor: number): boolean => {
    const { dev, ino } = fstatSync(descriptor, { bigint: true });
    return dev === found.dev && ino === found.ino;
  };
  if (isAt(1)) return process.stdout;
  return isAt(2) ? process.stderr : undefined;
}

/** Whether it is a pipe, a device or an open descriptor such as /dev/stdout, beside which no file can be put. */
export function isStream(path: string): boolean {
  if (/^\/(dev\/fd|proc)\//.test(path) || standardStreamAt(path)) return true;
  const found = existsSync(path) ? statSync(path) : undefined;
  return found !== undefined && !found.isFile() && !found.isDirectory();
}

/** Refuses two paths that differ only in letter case, if their file system would take them for one. */
export function assertNoCaseClash(paths: readonly string[]): void {
  const byLowerCase = new Map<string, string>();
  for (const path of paths) {
    const other = byLowerCase.get(path.toLowerCase()) ?? path;
    byLowerCase.set(path.toLowerCase(), path);
    if (other === path) continue;
    if (!ignoresCase(nearestExisting(dirname(path)))) return;
    throw errorAt({ file: path }, `would overwrite ${other}, as this file system ignores letter case`);
  }
}

/** The path itself if it exists, or else the nearest above it that does. */
export function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

function identityIn(found: BigIntStats): string | undefined {
  return found.isFile() ? `${found.dev}:${found.ino}` : undefined;
}

function ignoresCase(folder: string): boolean {
  const probe = mkdtempSync(join(folder, '.case-'));
  const isFound = existsSync(join(folder, basename(probe).toUpperCase()));
  rmdirSync(probe);
  return isFound;
}
