import { execa } from 'execa';
import { mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { driverCommand, privateEnvironment, probe } from './locate.js';
import type { ProgramName } from './names.js';

const WHEELS: Readonly<Record<ProgramName, string>> = { scip: 'pyscipopt', gurobi: 'gurobipy' };

/** Sets up a solver's wheel in a Python environment of its own. One that is there stays until the new one works. */
export async function install(name: ProgramName, wheelVersion?: string): Promise<{ folder: string; version: string }> {
  const folder = privateEnvironment(name);
  mkdirSync(dirname(folder), { recursive: true });
  const aside = mkdtempSync(`${folder}-`);
  const python = join(aside, 'bin/python');
  const requirement = wheelVersion ? `${WHEELS[name]}==${wheelVersion}` : WHEELS[name];
  try {
    await step(
      process.env.MBQP_PYTHON || 'python3',
      ['-m', 'venv', aside],
      'Install Python 3 with its venv module, or set MBQP_PYTHON.',
    );
    await step(
      python,
      ['-m', 'pip', 'install', '--disable-pip-version-check', '--only-binary', ':all:', requirement],
      `pip could not install ${requirement}.`,
    );
    const answer = await probe(name, driverCommand(name, python));
    if ('fault' in answer) throw new Error(`${requirement} was installed, but ${answer.fault}`);
    rmSync(folder, { recursive: true, force: true });
    renameSync(aside, folder);
    return { folder, version: answer.version };
  } finally {
    rmSync(aside, { recursive: true, force: true });
  }
}

async function step(program: string, args: readonly string[], advice: string): Promise<void> {
  const { failed, shortMessage, all } = await execa(program, args, { all: true, reject: false, stdin: 'ignore' });
  if (failed) throw new Error([advice, shortMessage, all].filter(Boolean).join('\n'));
}
