import { spawn } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { InputError } from '../input-error.js';
import { afterSeconds } from '../timer.js';
import { commandEnvironment, type Variables } from './environment.js';
import { GUARD, killGroup, SWEEP_SIGNAL } from './guard.js';
import { exportsOf, quoted, shellLineOf } from './shell-line.js';
import { removeFolder, Workspace } from './workspace.js';

export interface Command {
  /** A script, or a program and its arguments. */
  readonly command: string | readonly string[];
  readonly variables: Variables;
  readonly seconds?: number;
}

/**
 * A guarded shell that runs commands in turn. Starting one from this small process takes a fraction of what starting
 * it from Node does, which decides the cost of a short task.
 */
export class ShellSession {
  /** For the commands' files. The guard removes it if this process ends first. */
  private readonly folder = mkdtempSync(join(tmpdir(), 'mbqp-'));
  /** Holds the standard output and error of the last command. */
  readonly logFile = join(this.folder, 'log');
  readonly workspace = new Workspace(join(this.folder, 'task'));
  isOpen = true;
  private readonly shell;
  private readonly ended: Promise<void>;
  private onStatus: (line?: string) => void = () => {};

  constructor() {
    if (process.platform === 'win32') throw new InputError('exec needs a POSIX shell; on Windows, use WSL.');
    const args = ['-c', GUARD, 'mbqp-guard', this.folder, '/bin/sh'];
    // Not execa, whose loading would add 25 ms to the runner and to each worker.
    this.shell = spawn('/bin/sh', args, {
      detached: true,
      env: commandEnvironment(),
      stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
    });
    this.shell.stdin?.on('error', () => {}).write(`trap : ${SWEEP_SIGNAL}\n`);
    createInterface({ input: this.shell.stdout as Readable }).on('line', (line) => {
      // The shell's own complaints come there too.
      if (/^\d+$/.test(line)) this.onStatus(line);
    });
    this.ended = new Promise((resolve) => {
      const end = (): void => {
        this.isOpen = false;
        killGroup(this.shell.pid, 'SIGKILL');
        for (const stream of this.shell.stdio) stream?.destroy();
        this.onStatus();
        resolve();
      };
      this.shell.on('exit', end).on('error', end);
    });
  }

  /** Runs it in the workspace, and ends what it leaves in the background. Says how it failed, if it did. */
  async run({ command, variables, seconds }: Command): Promise<string | undefined> {
    this.workspace.dropUnused();
    const work = `cd ${quoted(this.workspace.folder)} || exit; ${exportsOf(variables)}${shellLineOf(command)}`;
    let isLate = false;
    let isDone = false;
    // If this thread was busy, the status may be waiting to be read, and is read before an immediate.
    const killIfLate = (): unknown =>
      setImmediate(() => {
        isLate = !isDone;
        if (isLate) killGroup(this.shell.pid, 'SIGKILL');
      });
    const timer = seconds ? afterSeconds(seconds, killIfLate) : undefined;
    const status = await new Promise<string | undefined>((resolve) => {
      this.onStatus = resolve;
      if (!this.isOpen) resolve(undefined);
      // The shell's own word on a crash reaches the log only from a group of two commands.
      this.shell.stdin?.write(
        `{ :; (${work}); } </dev/null >${quoted(this.logFile)} 2>&1; mbqp_status=$?; kill -s ${SWEEP_SIGNAL} 0; echo $mbqp_status\n`,
      );
    });
    isDone = true;
    clearTimeout(timer);
    if (status === undefined) return isLate ? `ran past its time limit of ${seconds} s` : 'was killed';
    return status === '0' ? undefined : `exited with code ${status}`;
  }

  async close(): Promise<void> {
    if (this.isOpen) killGroup(this.shell.pid, 'SIGKILL');
    await this.ended;
    removeFolder(this.folder);
  }
}
