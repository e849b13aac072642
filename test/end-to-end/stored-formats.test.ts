import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readProblem } from '../../src/formats/problem-file.js';
import { readModel } from '../../src/learning/model.js';
import { loadPredictor } from '../../src/learning/predictor.js';
import * as artifacts from '../../stages/common/artifacts.js';
import { folderWith, mbqpJson, root } from '../support/environment.js';

// A project as format version 1 stored it, with what its models predicted then. It must never be made again.
const { files, logits } = JSON.parse(gunzipSync(readFileSync(join(root, 'test/fixtures/v1.json.gz'))));
const cwd = folderWith(files);

test.each(Object.keys(logits))('a %s model of version 1 predicts what it did', async (name) => {
  const problem = readProblem(join(cwd, 'problem.lp'));
  const relaxed = { x: problem.linear.map((_, k) => k / 7), reducedCosts: problem.linear.map((_, k) => 3 - k) };
  const predictor = await loadPredictor(readModel(join(cwd, `${name}.json`)));
  expect([...predictor.logits(problem, relaxed)]).toEqual(logits[name].map((logit) => expect.closeTo(logit, 4)));
});

test('a cache of version 1 is sound, kept by gc, and traced', async () => {
  expect(await mbqpJson(['cache', 'verify'], { cwd })).toMatchObject({ tasks: 9, faults: [] });
  expect(await mbqpJson(['cache', 'gc'], { cwd })).toMatchObject({ tasks: 0, keptTasks: 9 });
  const traced = await mbqpJson(['trace', 'p.yaml', 'summary.csv'], { cwd });
  expect(traced.map(({ kind }) => kind)).toEqual(['evaluate', 'baseline', 'generate']);
});

test.each(['instance', 'relaxation', 'samples', 'model', 'run', 'evaluation'])(
  'its %s artifacts open whole',
  (name) => {
    const text = Object.values(files).find((each) => each.startsWith(`{"format":"mbqp-${name}",`));
    const again = JSON.parse(artifacts[name].encode(artifacts[name].decode(text, name)));
    expect(again).toEqual({ ...JSON.parse(text), version: expect.any(Number) });
  },
);
