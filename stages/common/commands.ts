import { copyFileSync, existsSync } from 'node:fs';
import { isAbsolute, join, posix } from 'node:path';
import { isFolder } from '../../src/base/files/is-folder.js';
import { filesAt, ignoredBy } from '../../src/base/files/listing.js';
import { InputError } from '../../src/base/input-error.js';
import {
  commandLine,
  optional,
  scalars,
  text,
  texts,
  type FileInput,
  type OptionValues,
  type ValuesOf,
} from '../../src/base/options.js';
import { isInherited, valuesOf, type Variables } from '../../src/base/processes/environment.js';
import type { Secrets } from '../../src/base/processes/secrets.js';
import type { Metrics, OptionFault, TaskContext } from '../../src/runner/stage.js';

const LINES_SHOWN = 8;
const SET_BY_SHELL = /^(PWD|OLDPWD|LANG|IFS|SHLVL|SHELL|BASH|_)$/;

/** The options of the stages that run a user's command. */
export const commandOptions = {
  command: commandLine(),
  files: optional({ ...texts(), convert: fileInputsAt }),
  // It acts through `files`, so it is in no key of its own.
  ignore: optional({ ...texts(), convert: (): undefined => undefined }),
  unkeyed: optional(texts()),
  vars: optional({ ...scalars(), isVerbatim: true }),
  env: optional({ ...texts(), convert: plannedValuesOf }),
  secrets: optional(texts()),
  version: optional(commandLine()),
  metrics: optional(text()),
};

export type CommandOptions = ValuesOf<typeof commandOptions>;

/** `ours` names the variables that the stage sets itself. */
export function checkCommand(options: CommandOptions, ours: readonly string[] = []): OptionFault | undefined {
  const { files = [], vars = {}, env = {}, secrets = [], metrics } = options;
  const far = files.find(({ $file }) => isOutside($file))?.$file;
  if (far !== undefined)
    return { option: 'files', cause: `the file "${far}" must lie within the current folder; a link to it will do` };
  if (metrics !== undefined && isOutside(metrics))
    return { option: 'metrics', cause: `the file "${metrics}" must lie within the command's folder` };
  const givenBy = new Map<string, string>();
  for (const [option, names] of Object.entries({ vars: Object.keys(vars), env: Object.keys(env), secrets })) {
    for (const name of new Set(names)) {
      // What follows an equals sign may be the secret itself.
      const shown = name.replace(/=.*/s, '=…');
      if (!/^[A-Za-z_]\w*$/.test(name)) return { option, cause: `"${shown}" is no name for an environment variable` };
      if (ours.includes(name)) return { option, cause: `"${name}" is a variable that the stage sets itself` };
      if (givenBy.has(name))
        return { option, cause: `"${name}" is in both "${givenBy.get(name)}" and "${option}"; keep one` };
      givenBy.set(name, option);
    }
  }
  return undefined;
}

/** What a command is told besides its secrets. */
export function variablesOf({ vars, env = {} }: CommandOptions, ours: CommandOptions['vars'] = {}): Variables {
  const project = process.cwd();
  const passed = Object.entries(env).flatMap(([name, value]) =>
    value === null ? [] : [[name, filledIn(value, { project })] as const],
  );
  const all = { project, ...Object.fromEntries(passed), ...vars, ...ours };
  return Object.fromEntries(Object.entries(all).map(([name, value]) => [name, String(value)]));
}

/** Keeps the project's place out of a key. */
export function withoutProject(text: string): string {
  const project = process.cwd().replace(/[^\w/]/g, '\\$&');
  return text.replace(new RegExp(`(?<![\\w./-])${project}(?![\\w.-])`, 'g'), '{{project}}');
}

/** Tells of the variables that a text reads and does not get, though they are set where `mbqp` runs. */
export function remarksOnWithheld(options: CommandOptions, variables: Variables): string[] {
  return withheldFrom(textOf(options), options, variables).map(
    (name) => `the command does not get $${name}, unless "env" or "secrets" names it`,
  );
}

/** Left unset, a variable that holds a path turns `rm -r $SCRATCH/*` on the root, and `cd $SCRATCH` on the home folder. */
export function assertNoPathWithheld(options: CommandOptions, variables: Variables, scripts: readonly string[]): void {
  for (const text of [textOf(options), ...scripts]) {
    const isDanger = (name: string): boolean =>
      isAbsolute(process.env[name] ?? '') && new RegExp(`\\$(${name}\\b|\\{${name}\\})`).test(text);
    const name = withheldFrom(text, options, variables).find(isDanger);
    if (name !== undefined)
      throw new InputError(`the command uses the path in $${name}, which it does not inherit. Name it under "env".`);
  }
}

function withheldFrom(text: string, { secrets = [] }: CommandOptions, variables: Variables): string[] {
  const isPassed = (name: string): boolean => isInherited(name) || name in variables || secrets.includes(name);
  const isOwn = (name: string): boolean => SET_BY_SHELL.test(name) || new RegExp(`(?<![\\w$\{])${name}\\b`).test(text);
  const read = new Set([...text.matchAll(/\$\{?([A-Za-z_]\w*)/g)].map(([, name]) => name));
  return Object.keys(valuesOf([...read])).filter((name) => !isPassed(name) && !isOwn(name));
}

function textOf({ command }: CommandOptions): string {
  return typeof command === 'string' ? command : command.join(' ');
}

/** Puts each variable in place of `{{name}}`. */
export function filledIn(word: string, variables: Variables): string {
  return word.replace(/\{\{(\w+)\}\}/g, (whole, name: string) =>
    Object.hasOwn(variables, name) ? variables[name] : whole,
  );
}

/** A text is left to the shell, which finds the variables in its environment. */
export function commandWith(command: CommandOptions['command'], variables: Variables): CommandOptions['command'] {
  return typeof command === 'string' ? command : command.map((word) => filledIn(word, variables));
}

export function copyFiles({ files = [] }: CommandOptions, pathFor: (name: string) => string): void {
  for (const { $file, name } of files) copyFileSync($file, pathFor(name));
}

/** Passes the file's numbers on as metrics and the rest as facts, and keeps the file. Gives the finite numbers. */
export async function takeMetrics(
  name: string,
  folder: string,
  secrets: Secrets,
  context: TaskContext,
): Promise<Metrics> {
  if (!existsSync(join(folder, name))) throw new InputError(`the command left no metrics "${name}"`);
  secrets.assertNotIn(join(folder, name), name);
  const { readMetrics } = await import('../../src/base/files/metrics-file.js');
  const entries = Object.entries(readMetrics(join(folder, name), name));
  const numbers = entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number');
  context.measure(Object.fromEntries(entries));
  await context.publishFile(posix.normalize(name), join(folder, name));
  return Object.fromEntries(numbers.filter(([, value]) => Number.isFinite(value)));
}

export function commandFailure(cause: string, lines: readonly string[]): InputError {
  return new InputError([cause, ...lines.slice(-LINES_SHOWN)].join('\n  '));
}

export function isOutside(path: string): boolean {
  return isAbsolute(path) || /^\.\.?(\/(?!.)|$)|^\.\.\//.test(posix.normalize(path));
}

interface CopiedFile extends FileInput {
  /** It is part of the key, as the command finds the file by it. */
  readonly name: string;
  /** The folder that it was found in, if every file there is taken. */
  readonly folder?: string;
}

function fileInputsAt(given: string | string[], { ignore }: OptionValues): CopiedFile[] {
  const isIgnored = ignoredBy([(ignore ?? []) as string[]].flat());
  return [given].flat().flatMap((path) => {
    const names = existsSync(path) ? filesAt(path, isIgnored) : [path];
    const folder = isFolder(path) && !ignore ? path : undefined;
    return names.map((name) => ({ $file: name, name, folder }));
  });
}

/** The values when the run is planned, so that the task gets what its key holds wherever it runs. */
function plannedValuesOf(given: string | string[]): Readonly<Record<string, string | null>> {
  const names = [given].flat();
  const values = valuesOf(names);
  return Object.fromEntries(names.map((name) => [name, name in values ? withoutProject(values[name]) : null]));
}
