import { execa } from 'execa';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import PQueue from 'p-queue';
import { stringify } from 'yaml';

export const executable = fileURLToPath(new URL('../dist/mbqp.js', import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), 'mbqp-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/**
 * Runs `mbqp solve` as a user would, in a process of its own, and on one thread unless the flags say otherwise.
 * Finding nothing is a result; any other failure is not.
 */
export async function solve(file, flags, nodeFlags = []) {
  const args = [...nodeFlags, executable, 'solve', file, '--json', '--threads', '1', ...flags.map(String)];
  const { stdout, stderr, durationMs } = await execa(process.execPath, args, { reject: false });
  if (stdout === '') throw new Error(`${file}: ${stderr}`);
  return { ...JSON.parse(stdout), stderr, wallSeconds: durationMs / 1000 };
}

/** Runs `mbqp train` on the folder `past` there, which writes `model.json`. */
export async function trainOn(cwd, budget, timeLimit, more = []) {
  const flags = ['--out', 'model.json', '--time-budget', budget, '--time-limit', timeLimit, '--json', ...more];
  const { stdout, durationMs } = await execa(process.execPath, [executable, 'train', 'past', ...flags.map(String)], {
    cwd,
  });
  return { ...JSON.parse(stdout), seconds: durationMs / 1000 };
}

/** Runs a pipeline of these stages, and gives its artifacts folder. */
export async function runStages(stages, flags = []) {
  const folder = mkdtempSync(join(scratch, 'run-'));
  writeFileSync(join(folder, 'bench.yaml'), stringify({ stages }));
  await execa(process.execPath, [executable, 'run', 'bench.yaml', '--artifacts-dir', 'out', ...flags], { cwd: folder });
  return join(folder, 'out');
}

/** The LP files of generated test instances. */
export async function generate(options) {
  const folder = join(await runStages({ data: { uses: 'generate', with: { ...options, export: true } } }), 'data');
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.lp'))
    .sort()
    .map((name) => join(folder, name));
}

export function referenceData(...path) {
  if (!process.env.MBQP_REFERENCE_DATA)
    throw new Error('MBQP_REFERENCE_DATA must name the folder of the reference data');
  return resolve(process.env.MBQP_REFERENCE_DATA, ...path);
}

/** For `node --import`; `peakMegabytes` reads what it prints. */
export const PRINT_PEAK =
  "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

export function peakMegabytes(stderr) {
  return Math.round(Math.max(...[...stderr.matchAll(/peak (\d+)/g)].map(([, kilobytes]) => Number(kilobytes))) / 1024);
}

/** One job on each core. */
export function onAllCores(jobs) {
  return new PQueue({ concurrency: availableParallelism() }).addAll(jobs);
}

export function objectiveBy({ trace }, seconds) {
  return trace.findLast(({ time }) => time <= seconds)?.objective;
}

/** A gap up to this counts as reaching the reference. */
export const SAME = 1e-5;

/** The primal gap; 0 for a value that beats the reference. */
export function gap(objective, reference, sense) {
  if (objective === undefined || objective * reference < 0) return 1;
  const loss = sense === 'max' ? reference - objective : objective - reference;
  return loss <= 0 ? 0 : loss / Math.max(Math.abs(objective), Math.abs(reference));
}

/** Prints a figure beside its threshold. If it is on the wrong side, the benchmark ends with exit code 1. */
export function check(label, value, { atLeast = -Infinity, atMost = Infinity }, format = String) {
  const holds = value >= atLeast && value <= atMost;
  const threshold = atMost < Infinity ? `at most ${format(atMost)}` : `at least ${format(atLeast)}`;
  console.log(`${holds ? 'ok  ' : 'FAIL'} ${label}: ${format(value)} (${threshold})`);
  if (!holds) process.exitCode = 1;
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const percent = (share) => `${(100 * share).toFixed(3)}%`;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
