import { csvParse } from 'd3-dsv';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readModel } from '../../src/learning/model.js';
import { folderWith, mbqp, mbqpJson } from '../support/environment.js';
import { preloading } from '../support/preload.js';
import { until } from '../support/projects.js';

function pipeline(options, more = {}) {
  return stringify({
    stages: {
      instances: { uses: 'generate', with: { family: 'cqkp', variables: 40, train: 4, export: true } },
      relaxations: { uses: 'relax', inputs: { instance: 'instances' } },
      samples: {
        uses: 'randomized-relax-search',
        inputs: { instance: 'instances', relaxation: 'relaxations' },
        with: { iterations: 100, subproblems: 3 },
      },
      model: {
        uses: 'train',
        inputs: { samples: 'samples', validation: 'samples' },
        with: { width: 16, heads: 4, epochs: 2, batchSize: 2, learningRate: 0.003, ...options },
        ...more,
      },
    },
  });
}

const RUN = ['run', 'p.yaml', '--artifacts-dir', 'out'];
const tasksIn = (cwd) => csvParse(readFileSync(join(cwd, 'out/model/tasks.csv'), 'utf8'));

test('auto says which back end it chose and why', async () => {
  const { stdout } = await mbqp(RUN, { cwd: folderWith({ 'p.yaml': pipeline({}) }) });
  expect(stdout).toContain('trained on the back end simd, as @tensorflow/tfjs-node-gpu is not installed');
});

test('tensorflow without a binding stops the run at planning, with the command that mends it', async () => {
  const cwd = folderWith({ 'p.yaml': pipeline({ backend: 'tensorflow' }) });
  const { exitCode, stderr } = await mbqp(RUN, { cwd });
  expect([exitCode, existsSync(join(cwd, 'cache'))]).toEqual([2, false]);
  expect(stderr).toMatch(/p\.yaml:\d+:\d+: stage "model": .*npm install @tensorflow\/tfjs-node-gpu/);
});

test('a binding that loads and computes nothing is passed over by auto, and fails by name', async () => {
  const cwd = folderWith({
    'p.yaml': pipeline({}, { matrix: { backend: ['auto', 'tensorflow'] } }),
    'node_modules/@tensorflow/tfjs-node-gpu/package.json': '{ "version": "4.22.0" }',
    'node_modules/@tensorflow/tfjs-node-gpu/index.js': '',
  });
  const { stdout, stderr } = await mbqp(RUN, { cwd });
  expect(stdout).toMatch(/backend=auto: trained on the back end simd, as @tensorflow\/tfjs-node-gpu does not work/);
  expect(stderr).toMatch(/backend=tensorflow failed: @tensorflow\/tfjs-node-gpu does not work/);
});

test('a training that is killed resumes from its checkpoint to the same weights', async () => {
  const [killed, undisturbed] = [0, 1].map(() => folderWith({ 'p.yaml': pipeline({ epochs: 6, schedule: 'cosine' }) }));
  const checkpoints = () =>
    readdirSync(join(killed, 'cache/v1/checkpoints'), { recursive: true }).filter((name) => /[\da-f]{64}$/.test(name));
  const hangAfterCheckpoint = `
    const fs = require('node:fs');
    const { renameSync } = fs;
    fs.renameSync = (from, to) => {
      renameSync(from, to);
      if (to.includes('checkpoints')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    };
    require('node:module').syncBuiltinESMExports();`;
  const run = mbqp(RUN, { cwd: killed, env: preloading(hangAfterCheckpoint) });
  await until(() => expect(checkpoints()).toHaveLength(1));
  run.kill('SIGKILL');
  await run;
  await Promise.all([killed, undisturbed].map((cwd) => mbqpJson(RUN, { cwd })));
  expect(Number(tasksIn(killed)[0].resumedAfterEpoch)).toBe(1);
  for (const name of ['model.json', 'training.csv'])
    expect(readFileSync(join(killed, 'out/model', name), 'utf8')).toBe(
      readFileSync(join(undisturbed, 'out/model', name), 'utf8'),
    );
  expect(checkpoints()).toEqual([]);
});

// It needs 1 GB and a compiler, so it is opt-in even under CI: see scripts/build-binding.sh.
test.skipIf(!process.env.MBQP_BINDING_FOLDER)(
  'native TensorFlow trains the same model, and either back end runs it',
  async () => {
    const matrix = { backend: ['simd', 'tensorflow'], graph: ['tripartite', 'direct'] };
    const cwd = folderWith({ 'p.yaml': pipeline({ rounds: 3 }, { matrix }) });
    symlinkSync(join(process.env.MBQP_BINDING_FOLDER, 'node_modules'), join(cwd, 'node_modules'));
    await mbqpJson(RUN, { cwd });
    expect(tasksIn(cwd).map(({ backendReason }) => backendReason)).toContain(
      "'@tensorflow/tfjs-node ran an op on the CPU",
    );
    for (const graph of matrix.graph) {
      const [ours, native] = matrix.backend.map((backend) => `out/model/backend=${backend},graph=${graph}/model.json`);
      expect(readModel(join(cwd, native)).origin.brier / readModel(join(cwd, ours)).origin.brier).toBeCloseTo(1, 3);
      const solve = (backend) =>
        mbqpJson(
          [
            'solve',
            'out/instances/cqkp-train-001/instance.lp',
            '--model',
            native,
            '--backend',
            backend,
            '--iterations',
            '50',
          ],
          { cwd },
        );
      expect((await solve('tensorflow')).trace[0].objective).toBe((await solve('simd')).trace[0].objective);
    }
  },
);
