import { existsSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../src/base/input-error.js';
import { choice, number, optional, text, type ValuesOf } from '../src/base/options.js';
import type { Variables } from '../src/base/processes/environment.js';
import { isProgram, programOnPath } from '../src/base/processes/programs.js';
import { Secrets } from '../src/base/processes/secrets.js';
import { removeFolder } from '../src/base/processes/workspace.js';
import { formatSolution } from '../src/formats/solution-file.js';
import { checkClaims, describeRejections } from '../src/methods/claimed-solutions.js';
import { afterStart, timeRun, type Run } from '../src/methods/clock.js';
import { dialectsOf, HAND_OVER_FORMATS, handOver } from '../src/methods/command/hand-over.js';
import type { Problem } from '../src/problem/problem.js';
import { defineStage, maybe, one, type TaskContext } from '../src/runner/stage.js';
import * as artifacts from './common/artifacts.js';
import {
  checkCommand,
  commandOptions,
  commandWith,
  copyFiles,
  filledIn,
  remarksOnWithheld,
  takeMetrics,
  variablesOf,
} from './common/commands.js';
import { commandTools, otherPathsOf } from './common/program-tools.js';
import { solverOptions, withLog } from './common/solving.js';
import { makesRun, published } from './common/timed-runs.js';

const { timeLimit, seed, threads } = solverOptions;
const OPTIONS = {
  name: text(),
  ...commandOptions,
  format: choice(HAND_OVER_FORMATS, 'lp'),
  dialect: optional(text()),
  timeLimit,
  margin: number({ default: 0, minimum: 0 }),
  seed,
  threads,
};

type Options = ValuesOf<typeof OPTIONS>;

/** What the command is told, as environment variables and as `{{name}}`. */
const OUR_VARIABLES = ['problem', 'solution', 'start', 'timeLimit', 'deadline', 'seed', 'threads', 'project'] as const;

/** A user's own solver as a method. Its solutions are timed by our clock, and checked and valued here. */
export const external = defineStage({
  kind: 'external',
  options: OPTIONS,
  inputs: { instance: one(artifacts.instance), start: maybe(one(artifacts.run)) },
  ...makesRun,
  check(options) {
    const { format, dialect } = options;
    if (process.platform === 'win32')
      return { option: 'command', cause: 'it needs a POSIX shell; on Windows, use WSL' };
    if (options.margin >= options.timeLimit)
      return { option: 'margin', cause: 'the margin must be below the time limit' };
    if (dialect !== undefined && !dialectsOf(format).includes(dialect))
      return {
        option: 'dialect',
        cause: `${format} has no dialect "${dialect}"; expected ${dialectsOf(format).join(' or ') || 'none'}`,
      };
    return checkCommand(options, OUR_VARIABLES);
  },
  tools(options) {
    const variables = plannedVariablesFor(options);
    if (!options.version) assertProgramExists(options, variables);
    return commandTools(options, variables, options.name);
  },
  otherPaths: (options) => otherPathsOf(options, plannedVariablesFor(options)),
  cores: (options) => options.threads,
  seconds: (options) => options.timeLimit,
  async run({ instance, start }, options, context) {
    const folder = mkdtempSync(join(tmpdir(), 'mbqp-'));
    try {
      copyFiles(options, (name) => withFolder(join(folder, name)));
      return published(afterStart(await runIn(folder, instance, start, options, context), start), instance, context);
    } finally {
      removeFolder(folder);
    }
  },
});

async function runIn(
  folder: string,
  instance: Problem,
  start: Run | undefined,
  options: Options,
  context: TaskContext,
): Promise<Run> {
  const { runCommand } = await import('../src/methods/command/run-command.js');
  const { problem, project, lift, text: content, warnings } = handOver(instance, options.format, options.dialect);
  const remarks = [...warnings, ...remarksOnWithheld(options, variablesFor(options, false))];
  const secrets = new Secrets(options.secrets);
  secrets.assertSet();
  const objective = start?.trace.at(-1)?.objective;
  const startText =
    start?.best && objective !== undefined && formatSolution(problem, { x: project(start.best), objective });
  writeFileSync(join(folder, `problem.${options.format}`), content);
  if (startText) writeFileSync(join(folder, 'start.sol'), startText);
  let rejected = 0;
  let wasStopped = false;
  const run = await withLog('command.log', context, (onLine) =>
    timeRun(instance, { method: options.name, limits: { seconds: options.timeLimit } }, async (budget) => {
      const variables = variablesFor(options, Boolean(startText));
      const command = commandWith(options.command, { ...variables, ...secrets.values });
      const ending = await runCommand({ command, variables, secrets }, folder, budget, onLine);
      const { claims, unreadable } = ending.watch.claimsOn(problem);
      const lifted = claims.map(({ x, time }) => ({ x: lift(x), time }));
      const { faults, ...outcome } = checkClaims(instance, lifted);
      // A program that was stopped may have been writing. Otherwise this is a fault in how it is called.
      if (claims.length === 0 && unreadable.length > 0 && !ending.wasStopped)
        throw new InputError(secrets.masked(unreadable[0]));
      wasStopped = ending.wasStopped;
      rejected = faults.length + unreadable.length;
      if (rejected > 0) remarks.push(describeRejections([...faults, ...unreadable]));
      if (claims.length + rejected === 0) remarks.push('it left no .sol file, and printed no solution');
      return outcome;
    }),
  );
  if (run.trace.some(({ time }) => time > run.timeLimit))
    remarks.push(
      'a solution came after the time limit and does not count; the option "margin" tells the command to end sooner',
    );
  if (remarks.length > 0) context.note(secrets.masked(remarks.join('; ')));
  context.report({ wasStopped });
  const metricsFile = options.metrics && filledIn(options.metrics, variablesFor(options, false));
  const isExcused = wasStopped && !existsSync(join(folder, metricsFile ?? ''));
  const metrics = metricsFile && !isExcused ? await takeMetrics(metricsFile, folder, secrets, context) : undefined;
  return { ...run, rejected: rejected || undefined, metrics };
}

function variablesFor(options: Options, hasStart: boolean): Variables {
  const seconds = Number((options.timeLimit - options.margin).toPrecision(12));
  const ours: Record<(typeof OUR_VARIABLES)[number], string | number> = {
    problem: `problem.${options.format}`,
    solution: 'solution.sol',
    start: hasStart ? 'start.sol' : '',
    timeLimit: seconds,
    deadline: (Date.now() / 1000 + seconds).toFixed(3),
    seed: options.seed,
    threads: options.threads,
    project: process.cwd(),
  };
  return variablesOf(options, ours);
}

/** Those that can be part of a path, and are known before the task runs. */
function plannedVariablesFor(options: Options): Variables {
  const { seed, threads, format } = options;
  return variablesOf(options, { seed, threads, problem: `problem.${format}` });
}

function assertProgramExists({ command, files = [] }: Options, variables: Variables): void {
  if (typeof command === 'string') return;
  const program = filledIn(command[0], variables);
  const isThere = isAbsolute(program)
    ? isProgram(program)
    : files.some(({ name }) => name === join(program)) || programOnPath(program, variables.PATH ?? process.env.PATH);
  if (!isThere) throw new InputError(`the program "${program}" is neither on PATH nor among the "files"`);
}

function withFolder(file: string): string {
  mkdirSync(dirname(file), { recursive: true });
  return file;
}
