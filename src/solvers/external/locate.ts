import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { Budget } from '../../base/budget.js';
import { InputError } from '../../base/input-error.js';
import { runGuarded } from '../../base/processes/guarded-process.js';
import { isProgram } from '../../base/processes/programs.js';
import { getOrCompute } from '../../base/remembered.js';
import { driverCommand, type ProgramSpec } from './program.js';

export interface Program {
  readonly command: readonly string[];
  /** The executable, and what led to it. */
  readonly origin: string;
  readonly version: string;
}

const SECONDS_TO_ANSWER = 60;
const located = new Map<string, Promise<Program>>();

/** The executable that a setting names, else one on PATH, else the one that `mbqp solvers install` set up. */
export function locate(spec: ProgramSpec): Promise<Program> {
  const { name, setting } = spec;
  const key = JSON.stringify([name, process.env[setting], process.env.PATH, privateEnvironment(name)]);
  return getOrCompute(located, key, () => findProgram(spec));
}

export function privateEnvironment(name: string): string {
  const { MBQP_HOME, XDG_DATA_HOME } = process.env;
  return resolve(MBQP_HOME || join(XDG_DATA_HOME || join(homedir(), '.local/share'), 'mbqp'), 'solvers', name);
}

/** Where `install` keeps the old environment until the new one is in place. It stays there if `install` is killed. */
export function previousEnvironment(name: string): string {
  return `${privateEnvironment(name)}.previous`;
}

/** The version, or why there is none. */
export async function probe(
  { versionLine }: ProgramSpec,
  command: readonly string[],
): Promise<{ version: string } | { fault: string }> {
  let version: string | undefined;
  const { description } = await runGuarded({
    command: [...command, '--version'],
    budget: new Budget({ seconds: SECONDS_TO_ANSWER }),
    onLine(line, control) {
      version = versionLine.exec(line)?.[1];
      if (version) control.finish();
    },
  });
  return version ? { version } : { fault: description };
}

async function findProgram(spec: ProgramSpec): Promise<Program> {
  const { name, setting, onPath, commandFor, driver } = spec;
  const mend = `Run "mbqp solvers install ${name}", or set ${setting}.`;
  if (process.platform === 'win32')
    throw new InputError(`${name} is driven through a POSIX shell; on Windows, use WSL.`);
  const named = process.env[setting];
  if (named) {
    const executable = named.includes('/') ? resolve(named) : (findOnPath(named) ?? named);
    const command = commandFor(executable);
    const answer = await probe(spec, command);
    if ('version' in answer) return { command, origin: `${executable} (${setting})`, ...answer };
    throw new InputError(`${setting} names ${named}, which is no working ${name}. ${mend} It ${answer.fault}`);
  }
  const own = findOnPath(onPath);
  const installed = [privateEnvironment(name), previousEnvironment(name)]
    .map((origin) => ({ origin, python: join(origin, 'bin/python') }))
    .filter(({ python }) => existsSync(python));
  const candidates = [
    ...(own ? [{ command: commandFor(own), origin: `${own} (PATH)` }] : []),
    ...installed.map(({ origin, python }) => ({ command: driverCommand(driver, python), origin })),
  ];
  for (const candidate of candidates) {
    const answer = await probe(spec, candidate.command);
    if ('version' in answer) return { ...candidate, ...answer };
  }
  throw new InputError(`${name} was not found. ${mend}`);
}

function findOnPath(executable: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, executable)).find(isProgram);
}
