import { execa } from 'execa';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Budget } from '../budget.js';
import type { Variables } from './environment.js';
import { GUARD, killGroup } from './guard.js';

export interface GuardedCommand {
  /** The program, then its arguments. */
  readonly command: readonly string[];
  /** Written into the folder in which the program runs, which is removed afterwards. */
  readonly files?: Readonly<Record<string, string>>;
  /** That folder, if the caller has made one and will remove it. */
  readonly folder?: string;
  readonly input?: string;
  /** Its whole environment; by default ours. */
  readonly env?: Variables;
  /** What the description of its ending may show of a line. */
  readonly shown?: (line: string) => string;
  /** The watchdog acts when this has run out. */
  readonly budget: Budget;
  /** Gets standard output and error. If it throws, the program is killed and the error passed on. */
  readonly onLine: (line: string, control: Control) => void;
}

export interface Control {
  send(text: string): void;
  /** The solve is over, and the program may take its time to print the result. */
  allowTimeToReport(): void;
  /** All that was wanted has been read. */
  finish(): void;
}

export interface Ending {
  readonly by: 'finish' | 'watchdog' | 'exit';
  readonly exitCode?: number;
  /** How the program ended, and its last lines. */
  readonly description: string;
}

const WATCH_MS = 25;
const SECONDS_TO_OBEY = 1;
const SECONDS_TO_REPORT = 120;
const LINES_KEPT = 8;

/** Runs a program that cannot outlive this thread or overrun its budget by much. */
export async function runGuarded(request: GuardedCommand): Promise<Ending> {
  const { command, files = {}, folder: given } = request;
  const folder = given ?? mkdtempSync(join(tmpdir(), 'mbqp-'));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    return await runInFolder(['-c', GUARD, 'mbqp-guard', folder, ...command], folder, request);
  } finally {
    if (given === undefined) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function runInFolder(
  args: string[],
  cwd: string,
  { input = '', env, shown = String, budget, onLine }: GuardedCommand,
): Promise<Ending> {
  const child = execa('/bin/sh', args, {
    cwd,
    env,
    extendEnv: !env,
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
    buffer: false,
    reject: false,
  });
  const signalGroup = (signal: NodeJS.Signals): void => killGroup(child.pid, signal);
  let by: Ending['by'] = 'exit';
  const interruptAt = budget.seconds + Math.max(0.5, 0.02 * budget.seconds);
  let killAt = Infinity;
  let isReporting = false;
  const watchdog = setInterval(() => {
    const now = budget.elapsed();
    if (now >= killAt) signalGroup('SIGKILL');
    else if (by === 'exit' && !isReporting && (now >= interruptAt || budget.isCancelled())) {
      by = 'watchdog';
      killAt = now + SECONDS_TO_OBEY;
      signalGroup('SIGINT');
    }
  }, WATCH_MS);
  // A program that crashed may have left a child that holds its output open.
  child.on('exit', () => {
    killAt = Math.min(killAt, budget.elapsed() + SECONDS_TO_OBEY);
  });
  const control: Control = {
    send: (text) => {
      child.stdin.write(text);
    },
    allowTimeToReport: () => {
      isReporting = true;
      killAt = budget.elapsed() + SECONDS_TO_REPORT;
    },
    finish: () => {
      by = 'finish';
    },
  };
  child.stdin.on('error', () => {});
  control.send(input);
  const tail: string[] = [];
  try {
    for await (const line of createInterface({ input: child.stdout })) {
      if (line.trim() !== '') tail.push(shown(line).slice(0, 300));
      if (tail.length > LINES_KEPT) tail.shift();
      onLine(line, control);
      if ((by as Ending['by']) === 'finish') break;
    }
  } finally {
    clearInterval(watchdog);
    signalGroup('SIGKILL');
    child.stdout.resume();
  }
  const { exitCode, signal, shortMessage } = await child;
  let how = `exited with code ${exitCode}`;
  if (signal === 'SIGKILL' && by === 'exit' && !isReporting) how = 'was ended by SIGKILL, perhaps for lack of memory';
  else if (signal) how = `was ended by ${signal}`;
  else if (exitCode === undefined) how = `did not start (${shortMessage})`;
  return {
    by,
    exitCode,
    description: tail.length > 0 ? `${how}. Its last lines:\n  ${tail.join('\n  ')}` : `${how}, and printed nothing`,
  };
}
