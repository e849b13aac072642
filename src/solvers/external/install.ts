import { execa } from 'execa';
import { mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { privateEnvironment, probe } from './locate.js';
import { driverCommand, type ProgramSpec } from './program.js';

/** Sets up a solver's wheel in a Python environment of its own. One that is there stays until the new one works. */
export async function install(spec: ProgramSpec, wheelVersion?: string): Promise<{ folder: string; version: string }> {
  const folder = privateEnvironment(spec.name);
  mkdirSync(dirname(folder), { recursive: true });
  const aside = mkdtempSync(`${folder}-`);
  const python = join(aside, 'bin/python');
  const requirement = wheelVersion ? `${spec.wheel}==${wheelVersion}` : spec.wheel;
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
    const answer = await probe(spec, driverCommand(spec.driver, python));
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
