import { existsSync } from 'node:fs';
import { csvParse } from 'd3-dsv';
import { expect, test } from 'vitest';
import { project } from '../support/projects.js';

const generate = (options) => ({ uses: 'generate', with: { family: 'cbqp', variables: 20, test: 2, ...options } });
const baseline = (instance, method, more) => ({
  uses: 'baseline',
  inputs: { instance },
  with: { method, iterations: 100 },
  ...more,
});
const rowsOf = (own, file, ...columns) =>
  csvParse(own.text(`out/${file}`)).map((row) => columns.map((name) => row[name]).join(' | '));
const learning = (from) => ({
  samples: { uses: 'solver-pool', inputs: { instance: from }, with: { iterations: 100 } },
  models: {
    uses: 'train',
    inputs: { samples: 'samples' },
    with: { loss: 'wce', epochs: 2, width: 8, heads: 2, batchSize: 1 },
  },
});

test('after a failure the tables cover the rest, say so everywhere, and feed no other stage', async () => {
  const { samples, models } = learning({ from: 'instances', split: 'train' });
  const own = project({
    params: { rates: [0.001, 0.01, 1e30] },
    stages: {
      instances: generate({ train: 2 }),
      samples,
      models: { ...models, matrix: { learningRate: '${rates}' } },
      runs: {
        uses: 'infer',
        inputs: { instance: { from: 'instances', split: 'test' }, model: 'models' },
        with: { iterations: 100 },
      },
      results: { uses: 'evaluate', inputs: { runs: 'runs' } },
      report: { uses: 'report', inputs: { results: 'results' } },
      after: { uses: 'exec', inputs: { results: 'results' }, with: { command: 'true' } },
    },
  });
  for (const outcome of ['ran', 'cached']) {
    const { exitCode, stdout } = await own.start('run', '--json');
    expect(exitCode).toBe(1);
    expect(JSON.parse(stdout).stages).toMatchObject({
      results: { [outcome]: 1 },
      report: { [outcome]: 1 },
      after: { skipped: 1 },
    });
  }
  expect(rowsOf(own, 'sweep.csv', 'learningRate', 'partial').sort()).toEqual(['0.001 | true', '0.01 | true']);
  expect(rowsOf(own, 'missing.csv', 'instance', 'failed')).toEqual(
    [1, 2].map((k) => `cbqp-test-00${k} | models/learningRate=1e+30`),
  );
  expect(own.text('out/report.html')).toContain('<h1>Results (partial)</h1>');
  expect(own.text('out/tables/results.tex')).toContain('PARTIAL');

  // The same runs are now all that there is, and the cached partial table must not stand for them.
  expect(await own.ran('--set', 'rates=[0.001, 0.01]')).toMatchObject({ runs: 0, results: 1, report: 1, after: 1 });
  expect(own.text('out/summary.csv') + own.text('out/report.html')).not.toMatch(/partial/i);
  expect(existsSync(own.path('out/missing.csv'))).toBe(false);
});

test('instances that a model has learned from are tabulated apart, whatever they are labelled', async () => {
  const lp = (k) => `Minimize\n ${k} a - b + [ 2 a * b ] / 2\nSubject To\n r: a + b >= 1\nBinary\n a b\nEnd\n`;
  const own = project(
    {
      stages: {
        old: { uses: 'import', with: { files: ['a.lp', 'b.lp'], train: 1 } },
        fresh: { uses: 'import', with: { files: ['copy.lp', 'c.lp'] } },
        ...learning('old'),
        runs: { uses: 'infer', inputs: { instance: ['old', 'fresh'], model: 'models' }, with: { iterations: 100 } },
        results: { uses: 'evaluate', inputs: { runs: 'runs' } },
      },
    },
    { 'a.lp': lp(1), 'b.lp': lp(2), 'copy.lp': lp(2), 'c.lp': lp(3) },
  );
  expect((await own.start('run')).stdout).toContain('A model was trained on test instances, such as copy');
  expect(rowsOf(own, 'summary.csv', 'group', 'instances')).toEqual(['imported | 1', 'imported (train) | 3']);
});

test('methods on other instances are not ranked together, and names that match nothing are told', async () => {
  const own = project(
    {
      stages: {
        small: generate({}),
        large: generate({ variables: 30 }),
        a: baseline('small', 'degree'),
        b: baseline('large', 'rens'),
        c: baseline({ from: 'large', instance: 'cbqp-test-001' }, 'search'),
        results: { uses: 'evaluate', inputs: { runs: ['a', 'b', 'c'] }, with: { bestKnown: 'best.csv' } },
        report: { uses: 'report', inputs: { results: 'results' } },
      },
    },
    { 'best.csv': 'file,best_known\ncbqp-test-001.lp,0\ncbqp_test_002.lp,0\n' },
  );
  await own.ran();
  expect(rowsOf(own, 'summary.csv', 'group', 'method')).toEqual([
    'cbqp (set 1) | degree',
    'cbqp (set 2) | rens',
    'cbqp (set 2) | search',
  ]);
  expect(rowsOf(own, 'runs.csv', 'group', 'instance', 'win')).toContain('cbqp (set 2) | cbqp-test-002 | 0');
  expect(own.text('out/report.html').replaceAll('&#34;', '"')).toMatch(
    /ran on different instances[^]*"search" ran on fewer than all 2[^]*match no instance: "cbqp_test_002".*Did you mean "cbqp-test-002"/,
  );
});

test('a selection takes one setting over all seeds', async () => {
  const { samples, models } = learning({ from: 'instances', split: ['train', 'validation'] });
  const validation = { from: 'instances', split: 'validation' };
  const own = project({
    stages: {
      instances: generate({ train: 2, validation: 2, test: 0 }),
      samples,
      models: { ...models, matrix: { learningRate: [0.001, 0.01, 0.03], seed: [1, 2, 3] } },
      best: {
        uses: 'select-by-brier',
        inputs: { candidates: 'models', validation: { ...validation, from: 'samples' } },
      },
      trials: baseline(validation, 'degree', { matrix: { fixRatio: [0.2, 0.8], seed: [1, 2] } }),
      ratio: { uses: 'select-fix-ratio', inputs: { trials: 'trials' } },
      settings: { uses: 'select-settings', inputs: { trials: 'trials' } },
    },
  });
  expect(await own.ran()).toMatchObject({ best: 1, ratio: 1, settings: 1 });
  const scores = csvParse(own.text('out/best/scores.csv'));
  const meanAt = (rate) =>
    scores.filter((row) => row.learningRate === rate).reduce((sum, row) => sum + row.brier / 3, 0);
  const [chosen] = csvParse(own.text('out/best/tasks.csv'));
  expect(Number(chosen.meanBrier)).toBeCloseTo(Math.min(...['0.001', '0.01', '0.03'].map(meanAt)), 9);
  expect(Number(chosen.meanBrier)).toBeCloseTo(meanAt(chosen.learningRate), 9);
});

test('fixed labels keep two sources of instances apart, each with its own models', async () => {
  const from = (split) => ['a', 'b'].map((stage) => ({ from: stage, split }));
  const stages = {
    a: { ...generate({ train: 1, test: 1 }), labels: { set: 'small' } },
    b: { ...generate({ train: 1, test: 1, family: 'qmkp' }), labels: { set: 'other' } },
    ...learning(from('train')),
    runs: {
      uses: 'infer',
      inputs: { instance: from('test'), model: 'models' },
      match: ['set'],
      with: { iterations: 9 },
    },
  };
  const own = project({ stages });
  expect(await own.ran()).toMatchObject({ models: 2, runs: 2 });
  expect(rowsOf(own, 'runs/tasks.csv', 'group', 'set')).toEqual(['cbqp | small', 'qmkp | other']);
  const { exitCode, stderr } = await project({ stages: { a: { ...stages.a, labels: { split: 'x' } } } }).start('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/p.yaml:\d+:\d+: .*already gives the label "split"/)]);
});

test('an omitted method is in no table and sets no reference value', async () => {
  const own = project({
    params: { omit: 'search' },
    stages: {
      instances: generate({ variables: 60 }),
      strong: baseline('instances', 'search', { with: { method: 'search', iterations: 5000 } }),
      weak: baseline('instances', 'degree', { with: { method: 'degree', fixRatio: 0.9, iterations: 100 } }),
      all: { uses: 'evaluate', inputs: { runs: ['strong', 'weak'] } },
      some: { uses: 'evaluate', inputs: { runs: ['strong', 'weak'] }, with: { omit: '${omit}' } },
    },
  });
  await own.ran();
  expect(rowsOf(own, 'all/summary.csv', 'method', 'primal_gap')).toContainEqual(
    expect.stringMatching(/^degree \| 0\.\d/),
  );
  expect(rowsOf(own, 'summary.csv', 'method', 'primal_gap')).toEqual(['degree | 0']);
  const { stdout, stderr } = await own.start('run', '--set', 'omit=[search, degree]');
  expect(stdout + stderr).toContain('"omit" leaves no run');
  const misspelt = await own.start('run', '--set', 'omit=serch');
  expect(misspelt.stdout).toContain('"omit" names "serch", which is the method of no run. Did you mean "search"?');
});
