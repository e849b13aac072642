import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatLp } from '../../src/formats/lp/writer.js';
import { neighboursIn, solutionOf } from '../../src/learning/memory/neighbours.js';
import { modelFormat, readModel } from '../../src/learning/model.js';
import { divingModel } from '../support/diving.js';
import { folderWith, mbqp, mbqpJson, root } from '../support/environment.js';
import { preloading, TICKING_CLOCK } from '../support/preload.js';
import { bestDispatch, dispatch, LOADS, solvedDispatch } from '../support/repeated.js';

const ADD = ['train', 'days', '--from', 'model.json', '--out', 'model.json'];
const loads = [305, 355, 405, 455, 495];
const days = Object.fromEntries(
  loads.map((load) => [`days/${load}.lp`, formatLp(dispatch(load, { prefix: `d${load}_` }))]),
);
const past = LOADS.slice(0, 10).map((load) => solvedDispatch(load, { prefix: 'd0_' }));

test('new days join the memory once, and the network and the strategy stay', async () => {
  const old = { ...divingModel({}, past), uses: { search: { strategy: 'recall' } } };
  const cwd = folderWith({ ...days, 'model.json': modelFormat.encode(old) });
  expect(await mbqpJson(ADD, { cwd })).toMatchObject({
    remembered: 15,
    strategy: 'recall',
    files: { known: 0, train: 5 },
  });
  const model = readModel(join(cwd, 'model.json'));
  expect([model.weights, model.uses]).toEqual([old.weights, old.uses]);
  const problem = dispatch(400);
  const neighbours = neighboursIn(model.memories, { problem });
  const { values } = bestDispatch(405);
  expect([...solutionOf(neighbours, neighbours.ranked[0])]).toEqual(
    problem.variableNames.map((name, k) => problem.isBinary[k] * values[name]),
  );

  const again = await mbqp(ADD, { cwd });
  expect(again).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('0 new files, and 5 that the model has learned from'),
  });
  expect(readModel(join(cwd, 'model.json'))).toEqual(model);
});

test('a model without a memory has its network tuned, and still holds none of the data', async () => {
  const old = { ...divingModel(), origin: { settings: { learningRate: 0.02, batchSize: 2 } } };
  const cwd = folderWith({ ...days, 'model.json': modelFormat.encode(old) });
  expect(await mbqpJson(ADD, { cwd })).toMatchObject({
    remembered: 0,
    strategy: 'hints',
    files: { train: 4, validation: 1 },
  });
  const { weights, origin } = readModel(join(cwd, 'model.json'));
  expect(weights).not.toEqual(old.weights);
  expect(origin.settings.learningRate).toBe(0.02);
  expect(readFileSync(join(cwd, 'model.json'), 'utf8')).not.toContain('output0');
});

test('a file that is no model is named', async () => {
  const { exitCode, stderr } = await mbqp(ADD, { cwd: folderWith({ ...days, 'model.json': '{}' }) });
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/model\.json: is not an mbqp model file/)]);
});

test('scale.yaml runs, and plots the time to 2% against the size', async () => {
  const small = ['small=216', 'sizes=[216,432]', 'train=4', 'test=1', 'collectionTime=0.2', 'timeLimit=0.5'];
  const settings = [...small, 'firstTrainingTime=0.2', 'trainingTime=0.2'].flatMap((each) => ['--set', each]);
  const { artifacts } = await mbqpJson(['run', join(root, 'pipelines/scale.yaml'), ...settings], {
    cwd: folderWith(),
    env: preloading(TICKING_CLOCK),
  });
  const rows = csvParse(readFileSync(join(artifacts, 'sizes.csv'), 'utf8'));
  expect(rows.map(({ variables, method }) => `${variables} ${method}`).sort()).toEqual([
    '216 search',
    '216 with the model',
    '432 search',
    '432 with the model',
  ]);
  expect(readFileSync(join(artifacts, 'plots/sizes-1-lot-sizing.svg'), 'utf8')).toContain('time to within 2%');
});
