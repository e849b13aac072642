import { execa } from 'execa';
import { chmodSync, readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { expect, vi } from 'vitest';
import { fileWith } from '../../support/environment.js';

export const SETTING = { scip: 'MBQP_SCIP', gurobi: 'MBQP_GUROBI_PYTHON' };
export const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;
export const waitFor = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** Waits until a wrapper has written this to the file, and what it printed before has been read. */
export async function waitForText(file, text) {
  await waitFor(() => expect(readFileSync(file, 'utf8')).toContain(text));
  await setImmediate();
}

/** An executable that answers for the real solver's version, and otherwise runs `body`, in which $REAL starts it. */
export function wrapperFor(name, { command }, body, file = 'wrapper') {
  const real = `${(name === 'scip' ? command : [command[0]]).map(quoted).join(' ')} "$@"`;
  const script = `#!/bin/bash\nif [ "\${*: -1}" = --version ]; then exec ${real}; fi\n${body.replaceAll('$REAL', () => real)}\n`;
  const path = fileWith(file, script);
  chmodSync(path, 0o755);
  return path;
}

export async function isAlive(pid) {
  return /^[^Z]/.test((await execa('ps', ['-o', 'stat=', '-p', String(pid)], { reject: false })).stdout.trim());
}
