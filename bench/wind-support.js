import { execa } from 'execa';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pythonWith } from './peers.js';
import { executable, scratch } from './support.js';

const python = await pythonWith('py_wake', ['py_wake==2.6.*', 'windIO==2.1.*']);

/** What `mbqp wind …` prints as JSON. */
export async function wind(...args) {
  const { stdout } = await execa(process.execPath, [executable, 'wind', ...args.map(String), '--json'], {
    cwd: scratch,
  });
  return JSON.parse(stdout);
}

/** PyWake's figures for the farm.yaml that was last written, in Weibull `sectors` or in listed `winds`. */
export async function byPyWake(wake, climate) {
  const input = JSON.stringify({ farm: join(scratch, 'farm.yaml'), wake, ...climate });
  return JSON.parse((await execa(python, [fileURLToPath(new URL('wakes.py', import.meta.url))], { input })).stdout);
}
