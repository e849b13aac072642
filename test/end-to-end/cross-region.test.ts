import { csvParse } from 'd3-dsv';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { planOf } from '../../src/runner/plan/plan.js';
import { loadSpec } from '../../src/runner/spec/spec.js';
import { siteFilesOf } from '../../src/wind/formats/regions.js';
import { catalog } from '../../stages/catalog/catalog.js';
import { folderWith, mbqpJson, root } from '../support/environment.js';

const PIPELINE = join(root, 'pipelines/cross-region.yaml');
const plan = async (...settings) => planOf(await loadSpec(PIPELINE, settings, catalog), catalog);

function sourcesOf(tasks) {
  const lineage = new Set(tasks);
  for (const task of lineage) for (const input of Object.values(task.inputs).flat()) lineage.add(input);
  return [...lineage].filter(({ stage }) => stage.id === 'instances').map(({ work }) => work.options);
}

test.each([
  ['holdout', 5, 3 * 6 * 3],
  ['leave-one-out', 7, 8 * 6 * 3],
  ['matrix', 1, 5 * 3 * 6 * 3],
])(
  'in the design %s, no model or fix ratio descends from the region that it is tested in',
  async (design, regions, runs) => {
    const { tasks } = (await plan(`design=${design}`, 'homeModels=false')).stages.find(
      ({ stage }) => stage.id === 'learned',
    );
    expect(tasks).toHaveLength(runs);
    for (const { inputs } of tasks) {
      const [tested] = sourcesOf(inputs.instance);
      const seen = sourcesOf([...inputs.model, ...inputs.fixRatio]);
      expect(new Set(seen.map(({ region }) => region)).size).toBe(regions);
      expect(seen.filter(({ region, split }) => region === tested.region || split === 'test')).toEqual([]);
    }
  },
);

test('the stepwise model and its settings descend from no test instance, and only a home model from a test region', async () => {
  const { tasks } = (await plan('design=matrix')).stages.find(({ stage }) => stage.id === 'stepwise');
  expect(tasks).toHaveLength(8 * 3 * 6);
  for (const { inputs, labels } of tasks) {
    const seen = sourcesOf([...inputs.model, ...inputs.settings]);
    expect(seen.filter(({ region, split }) => region !== labels.trainedOn || split === 'test')).toEqual([]);
  }
});

test.each([
  ['testRegions=[maine]', /cross-region\.yaml:\d+:\d+: .*"maine" is a training region too/],
  ['testRegions=[hawai]', /unknown region "hawai"\. Did you mean "hawaii"\?/],
  ['regionsFolder=nowhere', /nowhere does not exist/],
])('%s is refused', (setting, message) => expect(plan(setting)).rejects.toThrow(message));

describe('a small study', () => {
  const SMALL =
    'variables=60 train=4 validation=2 test=1 epochs=1 stepwiseEpochs=1 steps=[4] lambdas=[1] fixRatios=[0.3] timeLimit=0.1 referenceTime=0.1 trainRegions=[maine,mid-atlantic] testRegions=[hawaii,california]';
  const cwd = folderWith();
  const run = (...more) =>
    mbqpJson(['run', PIPELINE, ...[...SMALL.split(' '), ...more].flatMap((setting) => ['--set', setting])], { cwd });
  const text = (name) => readFileSync(join(cwd, 'artifacts/cross-region', name), 'utf8');

  test("has a group for each test region, and draws every method's layout", async () => {
    await run();
    const summary = csvParse(text('summary.csv'));
    expect([...new Set(summary.map(({ group }) => group))]).toEqual(['california', 'hawaii']);
    const svg = text('layouts/1-hawaii-test-001.svg');
    for (const { method } of summary) expect(svg).toContain(`>${method}</text>`);
    expect(text('report.html')).toContain(svg);
  });

  test("with the user's own climate in a test region, trains and selects nothing again", async () => {
    cpSync(siteFilesOf('maine')[0], join(cwd, 'own/hawaii/site.json'));
    const { stages } = await run('regionsFolder=own');
    const ran = (ids) => ids.map((id) => stages[id].ran);
    expect(ran(['instances', 'learned', 'results'])).toEqual([1, 3, 1]);
    expect(ran(['samples', 'candidates', 'selected', 'model-trials', 'models', 'baseline-ratios'])).toEqual([
      0, 0, 0, 0, 0, 0,
    ]);
  });

  test('as a matrix, gives a heat map with a cell for each pair of regions', async () => {
    await run('design=matrix', 'homeModels=false');
    const cells = csvParse(text('transfer.csv')).filter(({ method }) => method === 'cl+wce');
    expect(cells.map((cell) => `${cell.trained_on} ${cell.group}`).sort()).toEqual([
      'maine california',
      'maine hawaii',
      'mid-atlantic california',
      'mid-atlantic hawaii',
    ]);
    for (const { primal_gap } of cells)
      expect(text('transfer.svg')).toContain(`>${Number(primal_gap).toFixed(3)}</text>`);
  });

  test('with home models, says what each region loses with the models of the others', async () => {
    await run('design=matrix', 'trainRegions=[maine]', 'testRegions=[hawaii]', 'test=2');
    const gapWith = (region) =>
      csvParse(text('transfer.csv')).find((row) => row.method === 'stepwise' && row.trained_on === region).primal_gap;
    const lost = csvParse(text('transfer-loss.csv')).filter(({ method }) => method === 'stepwise');
    expect(lost).toMatchObject([{ group: 'hawaii', trained_on: 'maine', instances: '2' }]);
    expect(Number(lost[0].loss)).toBeCloseTo(gapWith('maine') - gapWith('hawaii'), 9);
    expect(text('report.html')).toContain('gap lost');
  });

  test('leaves a model that guides wind layout', async () => {
    const model = 'artifacts/cross-region/models/trainedOn=maine,loss=wce/model.json';
    const flags = `--boundary circle:2000 --count 8 --sites 100 --iterations 300 --no-refine --model ${model}`;
    expect(
      (await mbqpJson(['wind', 'layout', siteFilesOf('hawaii')[0], ...flags.split(' ')], { cwd })).layout,
    ).toHaveLength(8);
  });
});
