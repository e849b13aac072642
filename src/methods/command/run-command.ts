import type { Budget } from '../../base/budget.js';
import { InputError } from '../../base/input-error.js';
import { commandEnvironment } from '../../base/processes/environment.js';
import type { Secrets } from '../../base/processes/secrets.js';
import { runGuarded } from '../../base/processes/guarded-process.js';
import { exportsOf, shellLineOf } from '../../base/processes/shell-line.js';
import type { Command } from '../../base/processes/shell-session.js';
import { SolutionWatch } from './solution-watch.js';

/** A file's solution is stamped at most this much late. */
const POLL_MS = 5;

/** Runs a user's solver until it ends or has overrun the budget. `onLine` gets all that it prints but its solutions. */
export async function runCommand(
  { command, variables, secrets }: Command & { readonly secrets: Secrets },
  folder: string,
  budget: Budget,
  onLine: (line: string) => void,
): Promise<{ watch: SolutionWatch; wasStopped: boolean }> {
  const watch = new SolutionWatch(folder, budget);
  const poll = setInterval(() => watch.lookAtFiles(), POLL_MS);
  const { by, exitCode, description } = await runGuarded({
    command: ['/bin/sh', '-c', `exec </dev/null; ${exportsOf(variables)}${shellLineOf(command)}`],
    // Other users can read a process's arguments, and not its environment.
    env: { ...commandEnvironment(), ...secrets.values },
    shown: secrets.masked,
    folder,
    budget,
    onLine: (line) => watch.takeLine(line) || onLine(secrets.masked(line)),
  }).finally(() => clearInterval(poll));
  watch.lookAtFiles();
  if (by === 'exit' && exitCode !== 0) throw new InputError(`the command ${description}`);
  return { watch, wasStopped: by === 'watchdog' };
}
