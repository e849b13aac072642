import { execa } from 'execa';
import { userInfo } from 'node:os';
import { InputError } from '../../../base/input-error.js';
import type { SlurmSettings } from '../../spec/schema.js';

export interface Submission {
  readonly name: string;
  readonly elements: number;
  readonly cores: number;
  readonly settings: SlurmSettings;
  /** Slurm puts an element's index in place of %a. */
  readonly logPattern: string;
  /** The script, then its arguments. */
  readonly command: readonly string[];
}

export interface QueuedElement {
  readonly id: string;
  readonly state: string;
}

const ANSWER_MS = 120_000;
/** Slurm's own, unless its configuration says otherwise. */
const DEFAULT_ARRAY_SIZE = 1001;

/** The most elements that one job array may have. It throws if there is no cluster to talk to. */
export async function largestArray(): Promise<number> {
  const { failed, code, stdout, stderr } = await execa('scontrol', ['show', 'config'], {
    reject: false,
    timeout: ANSWER_MS,
  });
  if (code === 'ENOENT') throw new InputError('--executor slurm needs sbatch, squeue, scancel and scontrol on PATH');
  if (failed) throw new InputError(`Slurm does not answer: ${stderr.trim().split('\n').at(-1)}`);
  const limits = [
    /^MaxArraySize\s*=\s*(\d+)/m.exec(stdout)?.[1] ?? DEFAULT_ARRAY_SIZE,
    /max_array_tasks=(\d+)/.exec(stdout)?.[1] ?? Infinity,
  ];
  const size = Math.min(...limits.map(Number));
  if (size === 0) throw new InputError('this cluster has job arrays turned off');
  return size;
}

/** Gives Slurm's complaint, if it has one. Users' text goes in as arguments, and never into the script. */
export async function submit({
  name,
  elements,
  cores,
  settings,
  logPattern,
  command,
}: Submission): Promise<string | undefined> {
  const { memory: mem, time, partition, gpus, account, flags } = settings;
  const asked = Object.entries({ mem, time, partition, gpus, account }).filter(([, value]) => value);
  const ours = {
    'job-name': name,
    array: `0-${elements - 1}`,
    'cpus-per-task': cores,
    output: logPattern,
    chdir: process.cwd(),
  };
  const args = [
    '--nodes=1',
    '--ntasks=1',
    ...asked.map(([flag, value]) => `--${flag}=${value}`),
    ...(flags ?? []),
    ...Object.entries(ours).map(([flag, value]) => `--${flag}=${value}`),
  ];
  const { failed, stderr, shortMessage } = await execa('sbatch', [...args, ...command], {
    reject: false,
    timeout: ANSWER_MS,
    stdin: 'ignore',
  });
  return failed ? stderr.trim() || shortMessage : undefined;
}

/** All of this user's array elements that Slurm still remembers, by name and index. Nothing if it does not answer. */
export async function queue(): Promise<Map<string, QueuedElement> | undefined> {
  const args = ['--noheader', '--all', '--array', '--states=all', `--user=${userInfo().uid}`, '--format=%F %K %T %j'];
  // The user's defaults for squeue could hide jobs.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SQUEUE_')));
  const { failed, stdout } = await execa('squeue', args, { reject: false, timeout: ANSWER_MS, env, extendEnv: false });
  if (failed) return undefined;
  const elements = new Map<string, QueuedElement>();
  for (const [job, indices, state, name] of stdout.split('\n').map((line) => line.trim().split(/\s+/))) {
    // Elements that were cancelled while they waited stay together, as in 2-5,7.
    for (const [, first, last = first] of indices?.replace(/%\d+/, '').matchAll(/(\d+)(?:-(\d+))?/g) ?? []) {
      for (let index = Number(first); index <= Number(last); index++)
        elements.set(`${name} ${index}`, { id: `${job}_${index}`, state });
    }
  }
  return elements;
}

export async function cancel(ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await execa('scancel', ['--quiet', ...ids], { reject: false, timeout: ANSWER_MS });
}

export function hasEnded({ state }: QueuedElement): boolean {
  return /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|NODE_FAIL|PREEMPTED|OUT_OF_MEMORY|BOOT_FAIL|DEADLINE|REVOKED)/.test(
    state,
  );
}

/** Reads minutes, M:S, H:M:S, D-H, D-H:M and D-H:M:S. */
export function secondsOf(time: string | number): number {
  const [clock, days] = String(time).split('-').reverse() as [string, string?];
  const parts = clock.split(':').map(Number);
  const [hours = 0, minutes = 0, seconds = 0] = days !== undefined || parts.length === 3 ? parts : [0, ...parts];
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds;
}
