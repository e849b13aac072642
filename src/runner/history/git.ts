import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { nearestFile } from '../../base/files/lookups.js';
import type { GitState } from './past-run.js';

/** A repository on a slow disk must not hold a run up for long. */
const TIMEOUT_MS = 10_000;

/** The state of the current folder's repository. Undefined without git, a repository or a commit. */
export async function gitState(): Promise<GitState | undefined> {
  if (!nearestFile('.git', resolve('.git'))) return undefined;
  const args = ['--no-optional-locks', 'status', '--porcelain=v2', '--branch', '--untracked-files=no'];
  // Not execa, whose loading would add 25 ms to every run. The first lines tell all, so output may be cut short.
  const output = await new Promise<string>((done) => {
    execFile('git', args, { timeout: TIMEOUT_MS }, (_, stdout) => done(stdout));
  });
  const commit = /^# branch\.oid ([\da-f]+)$/m.exec(output)?.[1];
  const branch = /^# branch\.head (?!\(detached\))(.+)$/m.exec(output)?.[1];
  return commit === undefined ? undefined : { commit, branch, isDirty: /^[^#\n]/m.test(output) };
}
