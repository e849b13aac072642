import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  rmdirSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join, posix } from 'node:path';
import { formatCsv } from '../src/base/files/csv.js';
import { storedFormat } from '../src/base/files/stored-format.js';
import { tailOf } from '../src/base/files/tail.js';
import { InputError } from '../src/base/input-error.js';
import { commandLine, number, optional, scalars, texts, type FileInput } from '../src/base/options.js';
import type { ShellSession } from '../src/base/processes/shell-session.js';
import { defineStage, type AnyArtifact, type Gathered, type TaskContext } from '../src/runner/stage.js';
import * as artifacts from './common/artifacts.js';

/** The hash of each file that a command left, and whether it can be run. */
const outputFiles = storedFormat<{ files: [name: string, hash: string, isProgram: boolean][] }>('files', 1);

const LINES_SHOWN = 8;

let session: ShellSession | undefined;

/** Runs any command in a folder of its own, which holds only what the stage declares. */
export const exec = defineStage({
  kind: 'exec',
  options: {
    command: commandLine(),
    files: optional({ ...texts(), convert: (given: string | string[]) => [given].flat().flatMap(filesAt) }),
    outputs: optional(texts()),
    vars: optional(scalars()),
    timeLimit: optional(number({ exclusiveMinimum: 0 })),
  },
  inputs: {},
  hasOpenInputs: true,
  output: outputFiles,
  check({ files = [], outputs = [], vars = {} }) {
    const outside = outputs.find(isOutside);
    const name = Object.keys(vars).find((each) => !/^[A-Za-z_]\w*$/.test(each));
    const far = files.find(({ $file }) => isOutside($file))?.$file;
    if (outside !== undefined)
      return { option: 'outputs', cause: `the output "${outside}" must lie within the command's folder` };
    if (far !== undefined)
      return { option: 'files', cause: `the file "${far}" must lie within the current folder; a link to it will do` };
    return name === undefined
      ? undefined
      : { option: 'vars', cause: `"${name}" is no name for an environment variable` };
  },
  async run(inputs, { command, files = [], outputs = [], vars = {}, timeLimit }, context) {
    if (!session?.isOpen) session = new (await import('../src/base/processes/shell-session.js')).ShellSession();
    const folder = join(session.folder, 'task');
    const logFile = join(session.folder, 'log');
    const variables = Object.fromEntries(Object.entries(vars).map(([name, value]) => [name, String(value)]));
    const filledIn = (word: string): string =>
      word.replace(/\{\{(\w+)\}\}/g, (whole, name: string) =>
        Object.hasOwn(variables, name) ? variables[name] : whole,
      );
    mkdirSync(folder);
    try {
      for (const { $file, name } of files) copyFileSync($file, withFolder(join(folder, name)));
      for (const [name, input] of Object.entries(inputs))
        await layOut(input as Input, join(folder, 'inputs', name), context);
      const own = typeof command === 'string' ? command : command.map(filledIn);
      const fault = await session.run({ command: own, folder, variables, logFile, seconds: timeLimit });
      const names = fault ? [] : outputs.map((output) => posix.normalize(filledIn(output)));
      const missing = names.find((name) => isOutside(name) || !statSync(join(folder, name), { throwIfNoEntry: false }));
      if (fault || missing) {
        const lines = tailOf(logFile);
        lines.forEach((line) => context.log(line));
        throw new InputError(
          [`the command ${fault ?? `left no output "${missing}"`}`, ...lines.slice(-LINES_SHOWN)].join('\n  '),
        );
      }
      if (statSync(logFile).size > 0) context.publishFile('command.log', logFile);
      const left = names.flatMap((name) => filesUnder(name, folder));
      return {
        files: left.map((name): [string, string, boolean] => [
          name,
          context.publishFile(name, join(folder, name)),
          isProgram(join(folder, name)),
        ]),
      };
    } finally {
      removeFolder(folder);
    }
  },
});

type Input = AnyArtifact | Gathered<AnyArtifact>[];

/** Gathered artifacts go into the folder `path`, numbered from 1, with a table of their labels. */
async function layOut(input: Input, path: string, context: TaskContext): Promise<void> {
  if (!Array.isArray(input)) return layOutArtifact(input, path, context);
  const names = input.map((_, k) => String(k + 1).padStart(String(input.length).length, '0'));
  const rows = input.map(({ labels }, k) => ({ input: names[k], ...labels }));
  writeFileSync(withFolder(join(path, 'labels.csv')), formatCsv(rows));
  for (const [k, { load }] of input.entries()) await layOutArtifact(load(), join(path, names[k]), context);
}

/** A command's files become the folder `path`, and any other artifact `path.json`. An instance is `path.lp` too. */
async function layOutArtifact({ format, text }: AnyArtifact, path: string, context: TaskContext): Promise<void> {
  if (format === outputFiles.name) {
    for (const [name, hash, canRun] of outputFiles.decode(text, path).files) {
      context.restoreFile(hash, withFolder(join(path, name)));
      if (canRun) chmodSync(join(path, name), 0o755);
    }
    return;
  }
  writeFileSync(withFolder(`${path}.json`), text);
  if (format === artifacts.instance.name) {
    const { writeProblem } = await import('../src/formats/problem-writer.js');
    writeProblem(`${path}.lp`, artifacts.instance.decode(text, path));
  }
}

/** The name is part of the key, as the command finds the file by it. */
function filesAt(path: string): (FileInput & { name: string })[] {
  const names = statSync(path, { throwIfNoEntry: false }) ? filesUnder(posix.normalize(path), '.') : [path];
  return names.map((name) => ({ $file: name, name }));
}

function filesUnder(name: string, folder: string): string[] {
  const path = isAbsolute(name) ? name : join(folder, name);
  return statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .flatMap((child) => filesUnder(posix.join(name, child), folder))
    : [name];
}

function isOutside(path: string): boolean {
  return isAbsolute(path) || /^\.\.?(\/(?!.)|$)|^\.\.\//.test(posix.normalize(path));
}

function isProgram(file: string): boolean {
  return (statSync(file).mode & 0o100) !== 0;
}

function withFolder(file: string): string {
  mkdirSync(dirname(file), { recursive: true });
  return file;
}

/** `rmSync` finds its way by failed calls, which takes longer than a short command does. */
function removeFolder(folder: string): void {
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true }))
      (entry.isDirectory() ? removeFolder : unlinkSync)(join(folder, entry.name));
    rmdirSync(folder);
  } catch {
    rmSync(folder, { recursive: true, force: true });
  }
}
