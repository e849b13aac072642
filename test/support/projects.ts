import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { stringify } from 'yaml';
import { fileWith, folderWith, mbqp, mbqpJson, needShell, root } from './environment.js';

/** A folder with the pipeline p.yaml, whose artifacts go to out/. Mocks find the folder in $PROJECT. */
export function project(spec, files = {}, env = {}) {
  if (/\buses\W+(exec|external)\b/.test(JSON.stringify([spec, files]))) needShell();
  const cwd = folderWith({ 'p.yaml': typeof spec === 'string' ? spec : stringify(spec), ...files });
  const options = { cwd, env: { PROJECT: cwd, ...env } };
  const argsOf = (command, more) => [command, 'p.yaml', '--artifacts-dir', 'out', ...more];
  const path = (name) => join(cwd, name);
  const text = (name) => readFileSync(path(name), 'utf8');
  return {
    cwd,
    options,
    path,
    text,
    lines: (name) => (existsSync(path(name)) ? text(name).split('\n').filter(Boolean) : []),
    start: (command, ...more) => mbqp(argsOf(command, more), options),
    json: (command, ...more) => mbqpJson(argsOf(command, more), options),
    cache: (...args) =>
      mbqp(['cache', ...args, '--json'], options).then(({ stdout, exitCode }) => ({ ...JSON.parse(stdout), exitCode })),
    /** How many tasks of each stage ran. */
    async ran(...more) {
      const { stages } = await mbqpJson(argsOf('run', more), options);
      return Object.fromEntries(Object.entries(stages).map(([id, { ran }]) => [id, ran]));
    },
    cached: (subfolder) =>
      readdirSync(path(`cache/v1/${subfolder}`), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name)),
  };
}

/** The file of a pipeline that is one of ours, with these changes to its stages. */
export function amended(name, stages) {
  return fileWith(name, stringify({ extends: join(root, 'pipelines', name), stages }));
}

export const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 });

/** Shell text that waits for the test to make this file. */
export const awaiting = (name) => `until [ -e "$project/${name}" ]; do sleep 0.02; done`;

export function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return !(existsSync('/proc') && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));
  } catch {
    return false;
  }
}
