import { buildSync } from 'esbuild';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { InputError } from '../../src/base/input-error.js';
import { startProcess, startThread, WorkerEnded } from '../../src/base/workers.js';
import { folderWith, root } from '../support/environment.js';

const WORKER = `
import { InputError } from './src/base/input-error.js';
import { serve } from './src/base/workers.js';

serve((emit) => ({
  count(most) {
    for (let k = 1; k <= most; k++) emit('counted', k);
    return 'done';
  },
  spin() {
    emit('counted', 0);
    for (;;);
  },
  refuse() {
    throw new InputError('a.lp:3: no');
  },
  exit: () => process.exit(7),
}));`;
const script = join(folderWith(), 'worker.mjs');
buildSync({
  stdin: { contents: WORKER, resolveDir: root },
  outfile: script,
  bundle: true,
  platform: 'node',
  format: 'esm',
});

describe.each([
  ['a thread', startThread],
  ['a process', startProcess],
])('%s', (_, start) => {
  function started(counted = () => {}) {
    const worker = start(script, { counted });
    onTestFinished(() => worker.stop());
    return worker;
  }

  test('gives every event, in order, before the result', async () => {
    const seen = [];
    expect(await started((k) => seen.push(k)).api.count(500)).toBe('done');
    expect(seen).toEqual(Array.from({ length: 500 }, (_, k) => k + 1));
  });

  test('is heard, and can be stopped, while it never yields', async () => {
    const worker = started(() => worker.stop());
    await expect(worker.api.spin()).rejects.toBeInstanceOf(WorkerEnded);
  });

  test('passes on bad input as such, and goes on working', async () => {
    const { api } = started();
    await expect(api.refuse()).rejects.toStrictEqual(new InputError('a.lp:3: no'));
    expect(await api.count(0)).toBe('done');
  });

  test('that ends fails its call and every later one', async () => {
    const { api } = started();
    await expect(api.exit()).rejects.toThrow('the worker stopped with exit code 7');
    await expect(api.count(1)).rejects.toThrow('exit code 7');
  });

  test("fails its call with a listener's error", async () => {
    const mine = new Error('mine');
    const { api } = started(() => {
      throw mine;
    });
    await expect(api.spin()).rejects.toBe(mine);
  });
});
