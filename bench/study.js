import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { executable } from './support.js';

export const inProject = (path) => join(fileURLToPath(new URL('..', import.meta.url)), path);
export const resultFile = (name) => inProject(`docs/results/${name}.csv`);
export const readRows = (file, convert) => (existsSync(file) ? csvParse(readFileSync(file, 'utf8'), convert) : []);

export const FAMILIES = ['cbqp', 'cqkp', 'qmkp', 'wflop'];
export const ARTIFACTS = inProject('artifacts/desk-learning');

/** Runs the learning study up to this task, in the project's cache, and gives the minutes that it took. */
export async function runUntil(task) {
  const args = [executable, 'run', 'pipelines/desk/learning.yaml', '--until', task];
  const { durationMs } = await execa(process.execPath, args, { cwd: inProject('.'), stderr: 'inherit' });
  return durationMs / 60_000;
}

/** Those that the command line names, or else all of these. */
export function chosenParts(all = [...FAMILIES, 'regions']) {
  const named = process.argv.slice(2);
  const unknown = named.find((part) => !all.includes(part));
  if (unknown) throw new Error(`"${unknown}" is not among ${all.join(', ')}`);
  return named.length > 0 ? named : all;
}
