import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatLp } from '../../src/formats/lp/writer.js';
import { folderWith, mbqp, root } from '../support/environment.js';
import { project } from '../support/projects.js';
import { familyInstance } from '../support/problems.js';

const rowsOf = (text) => [...csvParse(text)];
const split = (name) => ({ from: 'data', split: name });
const tiny = { loss: 'wce', graph: 'mean-field', width: 8, rounds: 1, epochs: 2, batchSize: 1 };
const learning = {
  data: { uses: 'generate', with: { family: 'cqkp', variables: 24, train: 2, validation: 2, test: 1, export: true } },
  samples: { uses: 'solver-pool', inputs: { instance: split('train') }, with: { iterations: 100 } },
  model: { uses: 'train', inputs: { samples: 'samples' }, with: tiny },
};
const infer = (name, options, inputs) => ({
  uses: 'infer',
  inputs: { instance: split(name), model: 'model', ...inputs },
  with: { iterations: 20, ...options },
});

const HIGHS = { solver: 'highs', fixRatio: 0, parameters: { mip_rel_gap: 0.5 } };
const hasPresolved = (log) => log.includes('Presolving model');

test('the runs after a choice for each value of a parameter have that value', async () => {
  const [name, values] = ['parameters.presolve', ['off', 'on']];
  const own = project({
    stages: {
      ...learning,
      trials: { ...infer('validation', HIGHS), matrix: { [name]: values } },
      settings: { uses: 'select-settings', inputs: { trials: 'trials', model: 'model' }, per: [name] },
      ratio: { uses: 'select-fix-ratio', inputs: { trials: 'trials' } },
      one: infer('test', { solver: 'highs' }, { settings: 'settings' }),
      other: infer('test', { solver: 'highs' }, { fixRatio: 'ratio' }),
    },
  });
  await own.ran();
  for (const value of values) {
    const label = `${name}=${value}`;
    for (const stage of ['one', 'other'])
      expect(hasPresolved(own.text(`out/${stage}/cqkp-test-001,${label}/solver.log`)), label).toBe(value === 'on');
    const model = `out/settings/${label}/model.json`;
    expect(JSON.parse(own.text(model))).toMatchObject({ version: 5 });
    // A parameter that was not swept may be a licence, and stays out.
    expect(JSON.parse(own.text(model)).uses.highs.parameters).toEqual({ presolve: value });
    const flags = ['--model', model, '--solver', 'highs', '--iterations', '1', '--log', 'log'];
    await mbqp(['solve', 'out/data/cqkp-test-001/instance.lp', ...flags], own.options);
    expect(hasPresolved(own.text('log'))).toBe(value === 'on');
  }
});

test('select-settings chooses among whole maps of parameters', async () => {
  const baseline = (name, inputs) => ({
    uses: 'baseline',
    inputs: { instance: split(name), ...inputs },
    with: { method: 'solver', solver: 'highs', iterations: 20 },
  });
  const own = project({
    stages: {
      data: learning.data,
      trials: { ...baseline('validation'), matrix: { parameters: [{ time_limit: 0 }, { presolve: 'off' }] } },
      best: { uses: 'select-settings', inputs: { trials: 'trials' }, with: { by: 'primalGap' } },
      tuned: baseline('test', { settings: 'best' }),
    },
  });
  expect(await own.ran()).toMatchObject({ best: 1, tuned: 1 });
  expect(rowsOf(own.text('out/best/scores.csv'))).toMatchObject([
    { 'parameters.presolve': 'off', primalGap: '0' },
    { 'parameters.time_limit': '0', primalGap: '1' },
  ]);
  expect(hasPresolved(own.text('out/tuned/cqkp-test-001/solver.log'))).toBe(false);
});

test('a choice goes on without a candidate that failed, says so, and is not taken for the whole one', async () => {
  const own = project({
    params: { rates: [1e30, 0.01] },
    stages: {
      ...learning,
      candidates: { ...learning.model, matrix: { learningRate: '${rates}' } },
      model: { uses: 'select-by-brier', inputs: { candidates: 'candidates', validation: 'samples' } },
      runs: infer('test'),
      results: { uses: 'evaluate', inputs: { runs: 'runs' } },
    },
  });
  const { exitCode, stdout } = await own.start('run');
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/PARTIAL: chose learningRate=0.01.* without candidates\/learningRate=1e\+30, which failed/);
  expect(JSON.parse(own.text('out/model/model.json')).origin.settings.learningRate).toBe(0.01);
  expect(rowsOf(own.text('out/summary.csv'))).toMatchObject([{ method: 'wce', partial: 'true' }]);
  for (const file of ['out/missing.csv', 'out/model/missing.csv'])
    expect(rowsOf(own.text(file))).toMatchObject([{ failed: 'candidates/learningRate=1e+30' }]);

  expect(await own.ran('--set', 'rates=[0.01]')).toMatchObject({ candidates: 0, model: 1, results: 1 });
  expect(own.text('out/summary.csv')).not.toContain('partial');
  expect(existsSync(own.path('out/model/missing.csv'))).toBe(false);
});

test('a setting whose trial failed drops out of the choice', async () => {
  const own = project({
    stages: {
      ...learning,
      trials: { ...infer('validation', HIGHS), matrix: { 'parameters.presolve': ['perhaps', 'off'] } },
      best: { uses: 'select-settings', inputs: { trials: 'trials' } },
      runs: infer('test', { solver: 'highs' }, { settings: 'best' }),
    },
  });
  const { exitCode, stdout } = await own.start('run');
  expect([exitCode, stdout]).toEqual([
    1,
    expect.stringMatching(/PARTIAL: chose .*presolve=off.* without trials\/.*perhaps/),
  ]);
  expect(hasPresolved(own.text('out/runs/cqkp-test-001/solver.log'))).toBe(false);
});

test('no table and no choice says recall where nothing was remembered', async () => {
  const own = project({
    stages: {
      ...learning,
      data: { ...learning.data, with: { ...learning.data.with, train: 1 } },
      trials: infer('validation', { strategy: 'recall' }),
      best: { uses: 'select-settings', inputs: { trials: 'trials', model: 'model' } },
      results: { uses: 'evaluate', inputs: { runs: 'trials' } },
    },
  });
  await own.ran();
  expect(JSON.parse(own.text('out/best/model.json')).uses).toEqual({ search: { strategy: 'hints' } });
  expect(rowsOf(own.text('out/summary.csv'))).toMatchObject([{ method: 'wce+hints (nothing remembered)' }]);
});

test('fine-tuning keeps the loss and the recipe, but for what it is told', async () => {
  const recipe = { partlyFixed: true, clipNorm: 2, schedule: 'cosine', learningRate: 0.004, memory: 0 };
  const tuning = (start, options) => ({ uses: 'train', inputs: { samples: 'samples', start }, with: options });
  const own = project({
    stages: {
      ...learning,
      model: { ...learning.model, with: { ...tiny, ...recipe, loss: 'cl', temperature: 3, timeLimit: 500 } },
      passed: tuning('model', { epochs: 0 }),
      kept: tuning('passed'),
      told: tuning('model', { loss: 'cl+wce', learningRate: 0.00001, clipNorm: null, epochs: 1 }),
    },
  });
  await own.ran();
  const [model, passed, kept, told] = ['model', 'passed', 'kept', 'told'].map((id) =>
    JSON.parse(own.text(`out/${id}/model.json`)),
  );
  expect(passed).toEqual(model);
  expect([kept.loss, kept.origin.settings, kept.memories]).toEqual(['cl', model.origin.settings, undefined]);
  expect([told.loss, told.origin.settings]).toEqual([
    'cl+wce',
    { ...model.origin.settings, learningRate: 0.00001, epochs: 1, clipNorm: undefined, timeLimit: undefined },
  ]);
});

/** No flag can make a task fail, so this runs `mbqp train` in a copy of the package that has an edited pipeline. */
async function trainWith(pipeline, edit, ...flags) {
  const days = [0, 1, 2, 3, 4].map((day) => [`days/${day}.lp`, formatLp(familyInstance('cqkp', 12 + 4 * day, day))]);
  const cwd = folderWith(Object.fromEntries(days));
  const copy = folderWith();
  for (const name of ['dist', 'pipelines', 'package.json'])
    cpSync(join(root, name), join(copy, name), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const file = join(copy, 'pipelines', pipeline);
  writeFileSync(file, edit(readFileSync(file, 'utf8')));
  const command = ['train', 'days', '--out', 'm.json', '--time-limit', '20', '--json', ...flags];
  return { ...(await execa(process.execPath, [join(copy, 'dist/mbqp.js'), ...command], { cwd, reject: false })), cwd };
}

test('mbqp train writes the model when every trial fails', async () => {
  const failing = (text) =>
    text
      .replace('params:\n', '$&  solver: highs\n')
      .replace('with: &solving\n', '$&      parameters: { presolve: perhaps }\n');
  const { exitCode, stdout, cwd } = await trainWith('train.yaml', failing, '--solver', 'highs');
  expect([exitCode, JSON.parse(stdout)]).toMatchObject([
    1,
    { strategy: 'stepwise', isValidated: false, verdict: null },
  ]);
  expect(await mbqp(['solve', 'days/0.lp', '--model', 'm.json', '--iterations', '50'], { cwd })).toMatchObject({
    exitCode: 0,
  });
});

test('mbqp train goes on when a network fails, and advises no recall without a memory', async () => {
  const rates = '[{ graph: direct, learningRate: 0.006 }, { graph: mean-field, learningRate: 1e30 }]';
  const { exitCode, stdout, cwd } = await trainWith('own-instances.yaml', (text) =>
    text.replace(/ +learningRate: .*\n/, '').replace('graph: [direct, mean-field]', rates),
  );
  expect(exitCode).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    remembered: 0,
    verdict: expect.stringMatching(/^Use /),
    warnings: [expect.stringMatching(/graph=mean-field.* failed: the training diverged/)],
  });
  expect(JSON.parse(readFileSync(join(cwd, 'm.json'), 'utf8')).architecture.graph).toBe('direct');
  expect(stdout + readFileSync(join(cwd, 'm.artifacts/models/scores.csv'), 'utf8')).not.toContain('recall');
});
