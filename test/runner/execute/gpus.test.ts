import fc from 'fast-check';
import { chmodSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { GpuPool } from '../../../src/runner/execute/gpu-pool.js';
import { devicesIn } from '../../../src/runner/execute/gpus.js';
import { project } from '../../support/projects.js';

test('never lends a device twice at once, and never deadlocks', async () => {
  const tasks = fc.array(fc.record({ count: fc.nat(4), priority: fc.nat(3), delay: fc.nat(2) }));
  await fc.assert(
    fc.asyncProperty(tasks, async (all) => {
      const [pool, held] = [new GpuPool(async () => ['0', '1', '2']), new Set()];
      const perform = ({ count, priority, delay }) =>
        pool.run({ count, isRequired: false }, priority, async (devices) => {
          expect(new Set(devices).size).toBe(Math.min(count, 3));
          expect(devices.filter((device) => held.has(device))).toEqual([]);
          for (const device of devices) held.add(device);
          await sleep(delay);
          for (const device of devices) held.delete(device);
        });
      await Promise.all(all.map(perform));
    }),
    { numRuns: 30 },
  );
});

test.each([
  ['0, 2', ['0', '2']],
  ['', []],
  ['1,-1,0', ['1']],
  ['GPU-8932f937-d72c,GPU-8932f937-d72c', ['GPU-8932f937-d72c']],
])('CUDA_VISIBLE_DEVICES=%s names %j', (list, devices) => expect(devicesIn(list)).toEqual(devices));

/** Each task notes what it sees, and fails if another has the same. None ends before so many devices were seen. */
const commands = (more, devices = 1) => ({
  stages: {
    data: { uses: 'generate', with: { family: 'cbqp', variables: 5, test: 6 } },
    work: {
      uses: 'exec',
      inputs: { instance: 'data' },
      with: {
        command: `d="$project/busy-$CUDA_VISIBLE_DEVICES"; mkdir "$d" || exit 1; echo "[$CUDA_VISIBLE_DEVICES]" >> "$project/seen"
          until [ $(sort -u "$project/seen" | wc -l) -ge ${devices} ]; do sleep 0.02; done
          sleep 0.2; rmdir "$d"`,
      },
      ...more,
    },
  },
});

test.each([
  ['the environment', { CUDA_VISIBLE_DEVICES: '3,5' }, [], ['[3]', '[5]']],
  ['--gpus', { CUDA_VISIBLE_DEVICES: '3,5' }, ['--gpus', '7'], ['[7]']],
])('each task has a device of %s to itself', async (_, env, flags, devices) => {
  const { ran, lines } = project(commands({ gpus: 1 }, devices.length), {}, env);
  expect((await ran('--jobs', '4', ...flags)).work).toBe(6);
  expect([...new Set(lines('seen'))].sort()).toEqual(devices);
});

test('the devices are otherwise those that the driver lists', async () => {
  const { ran, lines, path, options } = project(commands({ gpus: 2 }), {
    'bin/nvidia-smi': '#!/bin/sh\necho GPU-aa; echo GPU-bb\n',
  });
  chmodSync(path('bin/nvidia-smi'), 0o755);
  Object.assign(options.env, { PATH: `${path('bin')}:${process.env.PATH}`, CUDA_VISIBLE_DEVICES: undefined });
  await ran('--jobs', '4');
  expect(new Set(lines('seen'))).toEqual(new Set(['[GPU-aa,GPU-bb]']));
});

test('a stage that asks for none sees what the run sees, and one that asks for too many is told', async () => {
  const env = { CUDA_VISIBLE_DEVICES: '3,5' };
  const plain = project(commands(), {}, env);
  await plain.ran('--jobs', '1');
  expect(new Set(plain.lines('seen'))).toEqual(new Set(['[3,5]']));
  const { exitCode, stderr } = await project(commands({ gpus: 3 }), {}, env).start('run');
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('the stage has "gpus: 3", and this run has 2')]);
});

test('TensorFlow is loaded only by trainings, each with one device and memory that grows', async () => {
  const stages = {
    data: { uses: 'generate', with: { family: 'cbqp', variables: 20, train: 2, test: 2 } },
    samples: { uses: 'solver-pool', inputs: { instance: { from: 'data', split: 'train' } }, with: { iterations: 20 } },
    models: {
      uses: 'train',
      inputs: { samples: 'samples' },
      with: { width: 8, heads: 1, epochs: 1 },
      matrix: { seed: [1, 2, 3] },
    },
    runs: {
      uses: 'infer',
      inputs: { instance: { from: 'data', split: 'test' }, model: 'models' },
      with: { iterations: 5 },
    },
  };
  const files = {
    'node_modules/@tensorflow/tfjs-node-gpu/package.json': '{ "version": "4.22.0" }',
    'node_modules/@tensorflow/tfjs-node-gpu/index.js': `const { env } = process;
      require('fs').appendFileSync(env.PROJECT + '/loads', env.CUDA_VISIBLE_DEVICES + ' ' + env.TF_FORCE_GPU_ALLOW_GROWTH + '\\n');`,
  };
  const { ran, lines } = project({ stages }, files, { CUDA_VISIBLE_DEVICES: '0,1' });
  expect(await ran('--jobs', '4')).toMatchObject({ models: 3, runs: 6 });
  expect(lines('loads').sort()).toEqual(['0 true', '1 true']);
});
