import { csvParse } from 'd3-dsv';
import { writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { mbqp, mbqpJson } from '../support/environment.js';
import { project } from '../support/projects.js';

const validation = { from: 'data', split: 'validation' };
const tested = { from: 'data', split: 'test' };
const stages = {
  data: { uses: 'generate', with: { family: 'cqkp', variables: 60, train: 4, validation: 2, test: 1, export: true } },
  samples: { uses: 'solver-pool', inputs: { instance: { from: 'data', split: 'train' } }, with: { iterations: 200 } },
  model: {
    uses: 'train',
    inputs: { samples: 'samples' },
    with: { loss: 'wce', partlyFixed: true, graph: 'mean-field', width: 8, rounds: 2, epochs: 1 },
  },
  trials: {
    uses: 'infer',
    inputs: { instance: validation, model: 'model' },
    with: { iterations: 12 },
    matrix: [
      { solver: ['search', 'highs'], strategy: 'stepwise', steps: [2, 7] },
      { solver: ['search', 'highs'], strategy: 'dive', fixRatio: 1 },
    ],
  },
  chosen: { uses: 'select-settings', inputs: { trials: 'trials', model: 'model' }, with: { by: 'primalGap' } },
  runs: {
    uses: 'infer',
    inputs: { instance: tested, model: 'model', settings: 'chosen' },
    with: { strategy: 'validated', solver: 'highs', iterations: 12 },
  },
  results: { uses: 'evaluate', inputs: { runs: 'runs', settings: 'chosen' } },
  report: { uses: 'report', inputs: { results: 'results' } },
};
const { ran, text, path, options } = project({ stages });
const INSTANCE = 'out/data/cqkp-test-001/instance.lp';
const solve = (model, ...flags) =>
  mbqpJson(['solve', INSTANCE, '--iterations', '12', '--model', model, ...flags], options);
const objectivesOf = async (...args) => (await solve(...args)).trace.map(({ objective }) => objective);

function modelWith(uses) {
  writeFileSync(path('edited.json'), JSON.stringify({ ...JSON.parse(text('out/model/model.json')), uses }));
  return 'edited.json';
}

beforeAll(() => ran());

test("the model carries a solver's best trial, and the test run uses it", async () => {
  const scores = csvParse(text('out/chosen/scores.csv'));
  expect(scores).toHaveLength(6);
  const { uses } = JSON.parse(text('out/chosen/model.json'));
  const own = scores.filter(({ solver }) => solver === 'highs');
  expect(Number(own[0].primalGap)).toBe(Math.min(...own.map(({ primalGap }) => Number(primalGap))));
  // The search was not tried with hints, so it keeps them.
  expect(uses).toEqual({ highs: { strategy: 'stepwise', steps: Number(own[0].steps) } });
  const [{ method, objective }] = csvParse(text('out/runs.csv'));
  expect([method, Number(objective)]).toEqual([
    'stepwise',
    (await solve('out/chosen/model.json', '--solver', 'highs')).objective,
  ]);
  expect(text('out/tables/settings.md')).toContain(`stepwise steps=${scores[0].steps} with ${scores[0].solver}`);
});

test.each([
  [
    'what validated best',
    { search: { strategy: 'stepwise', steps: 2 } },
    [],
    ['--strategy', 'stepwise', '--steps', '2'],
  ],
  ['hints for the search, unless it was tried', { highs: { strategy: 'stepwise' } }, [], ['--strategy', 'hints']],
  ['steps for a complete solver', {}, ['--solver', 'highs'], ['--strategy', 'stepwise']],
  ['repair for a fix ratio', { search: { strategy: 'hints' } }, ['--fix-ratio', '0.8'], ['--strategy', 'repair']],
])('solve --model takes %s', async (_, uses, flags, explicit) => {
  const implied = await objectivesOf(modelWith(uses), ...flags);
  expect(implied).toEqual(await objectivesOf('out/model/model.json', ...flags, ...explicit));
  expect(implied).not.toEqual(await objectivesOf('out/model/model.json', ...flags, '--strategy', 'pas'));
});

test.each([
  [{}, ['--strategy', 'dive', '--steps', '3'], 'the strategy "dive" has no steps'],
  [{}, ['--strategy', 'hints', '--fix-ratio', '0.5'], 'the strategy "hints" has no fix ratio'],
  [{ search: { strategy: 'stepwise', steps: 'few' } }, [], 'edited.json: the model is damaged: its "uses"'],
  [{ search: { strategy: 'stepwise', steps: 0 } }, [], 'the model is damaged: "steps" in its "uses" must be a whole'],
  [{ search: { strategy: 'guess' } }, [], 'the strategy "guess", which this release lacks'],
])('a model with %j and %j is refused', async (uses, flags, message) => {
  const { exitCode, stderr } = await mbqp(['solve', INSTANCE, '--model', modelWith(uses), ...flags], options);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test.each([
  [{ trials: { ...stages.trials, inputs: { instance: tested, model: 'model' } } }, 'holds the test instance'],
  [{ runs: { ...stages.runs, with: { strategy: 'stepwise', steps: 3 } } }, 'the input "settings" gives "steps" too'],
  [{ runs: { ...stages.runs, inputs: { instance: tested, model: 'model' } } }, 'needs the input "settings"'],
])('a faulty choice of settings is refused when it is planned', async (change, message) => {
  const { exitCode, stderr } = await project({ stages: { ...stages, ...change } }).start('run');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});
