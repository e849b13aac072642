import * as drivers from '#drivers';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { Budget } from '../../base/budget.js';
import { InputError } from '../../base/input-error.js';
import { runGuarded } from '../../base/processes/guarded-process.js';
import type { ProgramName } from './names.js';

export interface Program {
  readonly command: readonly string[];
  /** The executable, and what led to it. */
  readonly origin: string;
  readonly version: string;
}

interface Recipe {
  /** The environment variable that names an executable to use. */
  readonly setting: string;
  readonly onPath: string;
  /** The command for an executable of the user's. */
  readonly commandFor: (executable: string) => string[];
  readonly versionLine: RegExp;
}

const RECIPES: Readonly<Record<ProgramName, Recipe>> = {
  scip: { setting: 'MBQP_SCIP', onPath: 'scip', commandFor: (scip) => [scip], versionLine: /^SCIP version (\S+)/ },
  gurobi: {
    setting: 'MBQP_GUROBI_PYTHON',
    onPath: 'python3',
    commandFor: (python) => driverCommand('gurobi', python),
    versionLine: /^Gurobi version (\S+)/,
  },
};

const SECONDS_TO_ANSWER = 60;
const located = new Map<string, Promise<Program>>();

/** The executable that a setting names, else one on PATH, else the one that `mbqp solvers install` set up. */
export function locate(name: ProgramName): Promise<Program> {
  const circumstances = JSON.stringify([
    name,
    process.env[RECIPES[name].setting],
    process.env.PATH,
    privateEnvironment(name),
  ]);
  if (!located.has(circumstances)) located.set(circumstances, search(name));
  return located.get(circumstances) as Promise<Program>;
}

export function privateEnvironment(name: ProgramName): string {
  const { MBQP_HOME, XDG_DATA_HOME } = process.env;
  return resolve(MBQP_HOME || join(XDG_DATA_HOME || join(homedir(), '.local/share'), 'mbqp'), 'solvers', name);
}

export function driverCommand(name: ProgramName, python: string): string[] {
  return [python, '-u', '-c', drivers[name]];
}

/** The version, or why there is none. */
export async function probe(
  name: ProgramName,
  command: readonly string[],
): Promise<{ version: string } | { fault: string }> {
  let version: string | undefined;
  const { description } = await runGuarded({
    command: [...command, '--version'],
    budget: new Budget({ seconds: SECONDS_TO_ANSWER }),
    onLine(line, control) {
      version = RECIPES[name].versionLine.exec(line)?.[1];
      if (version) control.finish();
    },
  });
  return version ? { version } : { fault: description };
}

async function search(name: ProgramName): Promise<Program> {
  const { setting, onPath, commandFor } = RECIPES[name];
  const mend = `Run "mbqp solvers install ${name}", or set ${setting}.`;
  if (process.platform === 'win32')
    throw new InputError(`${name} is driven through a POSIX shell; on Windows, use WSL.`);
  const named = process.env[setting];
  if (named) {
    const executable = named.includes('/') ? resolve(named) : (findOnPath(named) ?? named);
    const command = commandFor(executable);
    const answer = await probe(name, command);
    if ('version' in answer) return { command, origin: `${executable} (${setting})`, ...answer };
    throw new InputError(`${setting} names ${named}, which is no working ${name}. ${mend} It ${answer.fault}`);
  }
  const [own, installed] = [findOnPath(onPath), join(privateEnvironment(name), 'bin/python')];
  const candidates = [
    ...(own ? [{ command: commandFor(own), origin: `${own} (PATH)` }] : []),
    ...(existsSync(installed) ? [{ command: driverCommand(name, installed), origin: privateEnvironment(name) }] : []),
  ];
  for (const candidate of candidates) {
    const answer = await probe(name, candidate.command);
    if ('version' in answer) return { ...candidate, ...answer };
  }
  throw new InputError(`${name} was not found. ${mend}`);
}

function findOnPath(executable: string): string | undefined {
  const paths = (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => resolve(folder, executable));
  return paths.find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}
