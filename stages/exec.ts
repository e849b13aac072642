import { chmodSync, existsSync, statSync, writeFileSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import { tailOf } from '../src/base/files/bytes.js';
import { formatCsv } from '../src/base/files/csv.js';
import { listUnder } from '../src/base/files/listing.js';
import { plainFormat } from '../src/base/files/stored-format.js';
import { InputError } from '../src/base/input-error.js';
import { number, optional, texts, type ValuesOf } from '../src/base/options.js';
import { Secrets } from '../src/base/processes/secrets.js';
import type { ShellSession } from '../src/base/processes/shell-session.js';
import type { Workspace } from '../src/base/processes/workspace.js';
import { defineStage, type AnyArtifact, type Gathered, type TaskContext } from '../src/runner/stage.js';
import * as artifacts from './common/artifacts.js';
import {
  checkCommand,
  commandFailure,
  commandOptions,
  commandWith,
  copyFiles,
  filledIn,
  isOutside,
  remarksOnWithheld,
  takeMetrics,
  variablesOf,
  type CommandOptions,
} from './common/commands.js';
import { commandTools, otherPathsOf } from './common/program-tools.js';

/** The hash of each file that a command left, and whether it can be run. */
interface OutputFiles {
  readonly files: readonly (readonly [name: string, hash: string, isProgram: boolean])[];
  readonly emptyFolders?: readonly string[];
}

const outputFiles = plainFormat<OutputFiles>('files', 1);

/** Where a trial in successive halving finds what it left in the rung before. */
const PREVIOUS = 'previous';

const OPTIONS = { ...commandOptions, outputs: optional(texts()), timeLimit: optional(number({ exclusiveMinimum: 0 })) };

/** Runs any command in a folder of its own, which holds only what the stage declares. */
export const exec = defineStage({
  kind: 'exec',
  options: OPTIONS,
  inputs: {},
  hasOpenInputs: true,
  output: outputFiles,
  check(options) {
    const outside = options.outputs?.find(isOutside);
    return outside === undefined
      ? checkCommand(options)
      : { option: 'outputs', cause: `the output "${outside}" must lie within the command's folder` };
  },
  tools: (options) => commandTools(options, variablesOf(options), 'version'),
  otherPaths: (options) => otherPathsOf(options, variablesOf(options)),
  onlyWaits: true,
  run: (inputs, options, context) =>
    context.shells.lend(async (session) => {
      const { workspace } = session;
      const { rung, restoreFile } = context;
      const previous = rung?.previousState();
      copyFiles(options, (name) => workspace.pathFor(name));
      for (const [name, input] of Object.entries(inputs))
        await layOut(input as Input, `inputs/${name}`, { workspace, restoreFile });
      if (previous) await layOut({ format: outputFiles.name, text: previous }, PREVIOUS, { workspace, restoreFile });
      return runIn(session, options, context);
    }),
});

async function runIn(
  session: ShellSession,
  options: ValuesOf<typeof OPTIONS>,
  context: TaskContext,
): Promise<OutputFiles> {
  const { outputs = [], metrics, timeLimit: seconds } = options;
  const { logFile } = session;
  const { folder } = session.workspace;
  const variables = variablesOf(options);
  const remarks = remarksOnWithheld(options, variables);
  const secrets = new Secrets(options.secrets);
  secrets.assertSet();
  const all = { ...variables, ...secrets.values };
  const fault = await session.run({ command: commandWith(options.command, all), variables: all, seconds });
  secrets.maskFile(logFile);
  try {
    if (fault) throw new InputError([`the command ${fault}`, ...remarks].join('; '));
    const named: string[] = [];
    for (const output of outputs) named.push(...(await outputsAt(filledIn(output, variables), folder, options)));
    const names = [...new Set(named.flatMap((name) => listUnder(name, folder)))];
    for (const name of names) if (!name.endsWith('/')) secrets.assertNotIn(join(folder, name), name);
    if (metrics !== undefined) await takeMetrics(filledIn(metrics, variables), folder, secrets, context);
    if (statSync(logFile).size > 0) await context.publishFile('command.log', logFile);
    if (remarks.length > 0) context.note(remarks.join('; '));
    return await keepOutputs(names, folder, context);
  } catch (error) {
    const lines = tailOf(logFile);
    lines.forEach((line) => context.log(line));
    throw error instanceof InputError ? commandFailure(error.message, lines) : error;
  }
}

/** A name that exists is no pattern. A pattern never takes what the command was given. */
async function outputsAt(output: string, cwd: string, { files = [] }: CommandOptions): Promise<string[]> {
  const name = posix.normalize(output);
  if (!isOutside(name) && existsSync(join(cwd, name))) return [name];
  const { matchingFiles } = await import('../src/base/files/matching-files.js');
  const given = new Set(files.map((file) => file.name));
  const isGiven = (each: string): boolean => given.has(each) || ['inputs', PREVIOUS].includes(each.split('/')[0]);
  const found = isOutside(name) ? [] : matchingFiles(join(cwd, name), { withFolders: true }).filter(existsSync);
  const matches = found.map((path) => relative(cwd, path)).filter((each) => !isGiven(each) && !isOutside(each));
  if (matches.length === 0) throw new InputError(`the command left no output "${name}"`);
  return matches.sort();
}

async function keepOutputs(names: readonly string[], folder: string, context: TaskContext): Promise<OutputFiles> {
  const emptyFolders = names.filter((name) => name.endsWith('/')).map((name) => name.slice(0, -1));
  const files: OutputFiles['files'][number][] = [];
  for (const name of names.filter((each) => !each.endsWith('/'))) {
    const { hash, isProgram } = await context.publishFile(name, join(folder, name));
    files.push([name, hash, isProgram]);
  }
  emptyFolders.forEach(context.publishEmptyFolder);
  const kept = { files, ...(emptyFolders.length > 0 && { emptyFolders }) };
  context.rung?.keepState(outputFiles.encode(kept));
  return kept;
}

type Input = AnyArtifact | Gathered<AnyArtifact>[];
type Target = Pick<TaskContext, 'restoreFile'> & { readonly workspace: Workspace };

/** Gathered artifacts go into the folder `path`, numbered from 1, with a table of their labels. */
async function layOut(input: Input, path: string, target: Target): Promise<void> {
  if (!Array.isArray(input)) return layOutArtifact(input, path, target);
  const names = input.map((_, k) => String(k + 1).padStart(String(input.length).length, '0'));
  const rows = input.map(({ labels }, k) => ({ input: names[k], ...labels }));
  writeFileSync(target.workspace.pathFor(`${path}/labels.csv`), formatCsv(rows));
  for (const [k, { load }] of input.entries()) await layOutArtifact(load(), `${path}/${names[k]}`, target);
}

/** A command's files become the folder `path`, and any other artifact `path.json`. An instance is `path.lp` too. */
async function layOutArtifact(
  { format, text }: AnyArtifact,
  path: string,
  { workspace, restoreFile }: Target,
): Promise<void> {
  if (format === outputFiles.name) {
    const { files, emptyFolders = [] } = outputFiles.decode(text, path);
    for (const name of emptyFolders) workspace.addFolder(`${path}/${name}`);
    for (const [name, hash, isProgram] of files) {
      const file = workspace.pathFor(`${path}/${name}`);
      restoreFile(hash, file);
      if (isProgram) chmodSync(file, 0o755);
    }
    return;
  }
  writeFileSync(workspace.pathFor(`${path}.json`), text);
  if (format === artifacts.instance.name) {
    const { writeProblem } = await import('../src/formats/problem-writer.js');
    writeProblem(workspace.pathFor(`${path}.lp`), artifacts.instance.decode(text, path));
  }
}
