import { existsSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { digest } from '../../src/base/files/digest.js';
import { isInside, statIfAny } from '../../src/base/files/lookups.js';
import { filesAt, ignoredBy } from '../../src/base/files/listing.js';
import { stampOf } from '../../src/base/files/stamp.js';
import { InputError, messageOf } from '../../src/base/input-error.js';
import { sumOf } from '../../src/base/mean.js';
import { commandEnvironment, type Variables } from '../../src/base/processes/environment.js';
import { outputOf } from '../../src/base/processes/output.js';
import { isListable, isReadable } from '../../src/base/processes/programs.js';
import { Secrets } from '../../src/base/processes/secrets.js';
import { shellLineOf } from '../../src/base/processes/shell-line.js';
import { getOrCompute } from '../../src/base/remembered.js';
import { hashOfFile } from '../../src/runner/plan/content-hashes.js';
import { withDistinctNames, type OtherPaths, type Tool } from '../../src/runner/stage.js';
import { assertNoPathWithheld, commandFailure, commandWith, withoutProject, type CommandOptions } from './commands.js';
import { namedBy, type Named } from './named/named-files.js';

const MAX_FILES_IN_FOLDER = 20_000;
/** Every process that checks a task would take seconds to read more. */
const MAX_BYTES_READ = 256 << 20;
const REMEDY = 'If the command writes it, or it may differ, list it under "unkeyed".';

/** All that a command uses where it lies, and what its `version` prints, under the name `versionName`. */
export async function commandTools(
  options: CommandOptions,
  variables: Variables,
  versionName: string,
): Promise<Tool[]> {
  const isIgnored = ignoredAmong(options);
  const { files, data, folders, written, versions } = await pathsNamedBy(options, variables);
  return withDistinctNames([
    ...(options.version ? [versionTool(versionName, options.version, variables, new Secrets(options.secrets))] : []),
    ...files.map((file) => toolOf(file, `file ${file}`, [file], () => [file], data.has(file))),
    ...folders.map((folder) => folderTool(folder, options, written)),
    ...versions
      .filter(([name]) => !isIgnored(resolve(name)))
      .map(([name, version]) => ({ name, remedy: REMEDY, version: () => version })),
  ]);
}

export async function otherPathsOf(options: CommandOptions, variables: Variables): Promise<OtherPaths> {
  const { missing, written } = await pathsNamedBy(options, variables);
  const folders = new Set(options.files?.flatMap(({ folder }) => folder ?? []));
  return { missing: [...missing, ...[...folders].map((folder) => `${resolve(folder)}/`)], written };
}

const searched = new WeakMap<CommandOptions, Named>();

/** The tasks that share their options share one search, until a file appears that it missed. */
async function pathsNamedBy(options: CommandOptions, variables: Variables): Promise<Named> {
  const earlier = searched.get(options);
  if (earlier && !earlier.missing.some(existsSync)) return earlier;
  const named = await namedBy({
    command: commandWith(options.command, variables),
    variables,
    copied: options.files?.map(({ name }) => name) ?? [],
    isIgnored: ignoredAmong(options),
  });
  assertNoPathWithheld(options, variables, named.shellScripts);
  searched.set(options, named);
  return named;
}

/** Patterns start from the project for what lies in it, and from the root for the rest. */
function ignoredAmong({ unkeyed }: CommandOptions): (path: string) => boolean {
  let isIgnored: ((path: string) => boolean) | undefined;
  return (path) => {
    isIgnored ??= ignoredBy(unkeyed);
    return isIgnored(isOwn(path) ? relative('.', path) + (path.endsWith('/') ? '/' : '') : path);
  };
}

/** What the command `version` prints in the current folder. */
function versionTool(name: string, version: CommandOptions['command'], variables: Variables, secrets: Secrets): Tool {
  const line = shellLineOf(commandWith(version, { ...variables, ...secrets.values }));
  const env = { ...commandEnvironment(), ...variables, ...secrets.values };
  return {
    name,
    id: JSON.stringify([line, env]),
    async version() {
      const { failed, stdout, all } = await outputOf('/bin/sh', ['-c', line], { env });
      const printed = stdout.trim() || all.trim();
      if (failed || printed === '')
        throw commandFailure(
          `the command of "version" ${failed ? 'failed' : 'printed nothing'}`,
          secrets.masked(all).split('\n').filter(Boolean),
        );
      return withoutProject(secrets.masked(printed).replace(/\*+/g, '*'));
    },
  };
}

/** A sweep's tasks share one listing of a folder for their plan. */
const listings = new Map<string, readonly string[]>();

function folderTool(folder: string, options: CommandOptions, written: readonly string[]): Tool {
  const own = written.filter((path) => path.startsWith(`${folder}/`));
  const isIgnored = ignoredAmong(options);
  const list = (): string[] => filesIn(folder, (path) => own.includes(path.replace(/\/$/, '')) || isIgnored(path));
  const id = JSON.stringify([folder, stampOf([folder]), options.unkeyed, own]);
  return toolOf(folder, id, getOrCompute(listings, id, list), list, true);
}

/** The files under a folder, without those that the command could not read either. */
function filesIn(folder: string, isIgnored: (path: string) => boolean): string[] {
  let count = 0;
  const isSkipped = (path: string): boolean => {
    if (++count > MAX_FILES_IN_FOLDER) throw new InputError(`it has more than ${MAX_FILES_IN_FOLDER} files`);
    return isIgnored(path) || !(isReadable(path.replace(/\/$/, '')) || isListable(path));
  };
  try {
    return isListable(folder) ? filesAt(folder, isSkipped) : [];
  } catch (error) {
    throw new InputError(
      `the command names the folder ${folder}, which cannot go into its key: ${messageOf(error)}. ` +
        'List it, or the part at fault, under "unkeyed", and give a "version" that tells when it changes.',
    );
  }
}

/** The name holds no place: it is the path within the project, or else the last part. */
function toolOf(
  path: string,
  id: string,
  paths: readonly string[],
  currentPaths: () => readonly string[],
  mayBeWritten: boolean,
): Tool {
  const name = isOwn(path) ? relative('.', path) : basename(path);
  return { name, id, paths, mayBeWritten, remedy: REMEDY, version: () => fingerprintOf(path, currentPaths()) };
}

/** A hash of the content. Large data counts by size and time, but not in the project, whose copies have other times. */
function fingerprintOf(root: string, files: readonly string[]): string {
  const stats = isOwn(root) ? [] : files.map(statIfAny);
  const isLarge = sumOf(stats.map((found) => found?.size ?? 0)) > MAX_BYTES_READ;
  if (!isLarge && files[0] === root) return `sha256:${hashOfFile(root)}`;
  const lines = files.map(
    (file, k) => `${relative(root, file)} ${isLarge ? `${stats[k]?.size} ${stats[k]?.mtimeMs}` : hashOfFile(file)}`,
  );
  return `sha256:${digest(lines.join('\n'))}`;
}

function isOwn(path: string): boolean {
  return isInside(process.cwd(), path);
}
