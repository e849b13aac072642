import { expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { modelFormat, readModel } from '../../../src/learning/model.js';
import { mapWeights } from '../../../src/learning/network/weights.js';
import { brierScore, loadPredictor } from '../../../src/learning/predictor.js';
import { train } from '../../../src/learning/training/training.js';
import { train as trainOn } from '../../../src/library/train.js';
import { randomizedRelaxSearch } from '../../../src/methods/collection/randomized-relax-search.js';
import { relax } from '../../../src/methods/common/relaxation.js';
import { loadSolver } from '../../../src/solvers/registry.js';
import { useTickingClock } from '../../support/clock.js';
import { fileWith } from '../../support/environment.js';
import { solveBy } from '../../support/methods.js';
import { familyInstance } from '../../support/problems.js';

const solver = await loadSolver('search');
const collection = { solver, subproblems: 5, candidateRatio: 0.9, fixRatio: 0.8, limits: { iterations: 200 }, seed: 0 };
const dataset = [];
for (let seed = 0; seed < 24; seed++) {
  const instance = familyInstance('cbqp', 60, seed);
  const samples = await randomizedRelaxSearch(instance, await relax(instance, new Budget({})), collection);
  dataset.push(() => samples);
}
const [training, validation] = [dataset.slice(0, 18), dataset.slice(18)];
const usual = {
  ...{ loss: 'wce', lambda: 1, energyScale: 1, infoNce: false },
  ...{ graph: 'tripartite', width: 16, heads: 4, rounds: 4, relaxationFeatures: false },
  ...{ epochs: 12, batchSize: 2, learningRate: 5e-3, schedule: 'cosine', weightDecay: 0.01, seed: 0 },
  ...{ backend: 'simd', threads: 1 },
};
const trained = (settings, request = {}) => train({ training, ...request }, { ...usual, ...settings });
const scoreOf = async (model) => brierScore(await loadPredictor(model), validation, 1);
const SCORE_OF_SHARE = 60 * (14 / 60) * (46 / 60);

test.each([{ loss: 'wce' }, { loss: 'cl+wce' }, { graph: 'direct', clipNorm: 20 }])(
  'with %j, unseen instances are predicted better than by the share of ones',
  async (settings) => expect(await scoreOf((await trained(settings)).model)).toBeLessThan(0.8 * SCORE_OF_SHARE),
);

test('relaxation features give away what was collected around the relaxation, and their time is charged', async () => {
  const { model } = await trained({ relaxationFeatures: true, epochs: 6 });
  expect(await scoreOf(model)).toBeLessThan(0.2 * SCORE_OF_SHARE);
  const { problem, relaxed: point } = validation[0]();
  const guidance = { predictor: await loadPredictor(model), solver, fixRatio: 0.8 };
  const request = () => ({ budget: new Budget({ iterations: 100 }), seed: 0 });
  const cached = await solveBy('dive', problem, { ...guidance, relaxation: { point, seconds: 1000 } }, request());
  const own = await solveBy('dive', problem, guidance, request());
  expect(cached.incumbents[0].time).toBeGreaterThan(1000);
  expect(own.incumbents.at(-1).x).toEqual(cached.incumbents.at(-1).x);
});

test('the model is the same on any number of threads, and survives a file', async () => {
  const settings = { epochs: 2, batchSize: 5 };
  const { model } = await trained(settings, { validation });
  const spread = await trained({ ...settings, threads: 3 }, { validation });
  expect(readModel(fileWith('model.json', modelFormat.encode(model)))).toEqual(spread.model);
  expect(model.origin).toMatchObject({ data: { instances: 18, mostVariables: 60 }, settings: { batchSize: 5 } });
});

test.each([
  [{ architecture: { graph: 'tripartite', width: 32, heads: 4 } }, /weights "variables.hidden.weights"/],
  [{ architecture: { graph: 'direct', width: 16, rounds: 1e9 } }, /rounds must be from 1 to/],
  [{ features: {} }, /its features/],
  [{ fixRatio: 2 }, /its fix ratio/],
])('a model file with %j is refused', async (change, message) => {
  const { model } = await trained({ epochs: 0 });
  expect(() => readModel(fileWith('model.json', modelFormat.encode({ ...model, ...change })))).toThrow(message);
});

test('the best epoch is kept, and training stops when patience runs out', async () => {
  const settings = { epochs: 200, patience: 3, schedule: 'constant', learningRate: 0.02 };
  const { model, curve } = await trained(settings, { training: training.slice(0, 2), validation });
  const best = curve.toSorted((a, b) => a.brier - b.brier)[0];
  expect(curve.length).toBe(best.epoch + 3);
  expect(model.origin.epoch).toBe(best.epoch);
  expect(await scoreOf(model)).toBeCloseTo(best.brier, 9);
});

test('fine-tuning starts from the model, and gives it back when it only does harm', async () => {
  const { model: start } = await trained({ epochs: 4 });
  const fresh = await trained({ epochs: 1 });
  const tuned = await trained({ epochs: 1, width: 64 }, { start });
  expect(tuned.curve[0].loss).toBeLessThan(0.9 * fresh.curve[0].loss);
  expect(tuned.model).toMatchObject({ architecture: start.architecture, origin: { parent: start.origin } });
  const harmed = await trained({ epochs: 1, learningRate: 5 }, { start, validation });
  expect(harmed.model.weights).toEqual(start.weights);
});

test('it says so when there is nothing to learn from, or the loss is lost', async () => {
  const empty = [() => ({ ...dataset[0](), positives: [] })];
  await expect(trained({}, { training: empty })).rejects.toThrow(/none of the 1 training instances/);
  for (const threads of [1, 2])
    await expect(trained({ learningRate: 1e30, threads })).rejects.toThrow(/in epoch 1, .* lower learningRate/);
});

test.each([
  ['one last step', { learningRate: 1e30, epochs: 1, batchSize: 18 }, /in its last step.* lower learningRate/],
  ['the decay', { weightDecay: 1e12 }, /lower weightDecay/],
  ['an option of the loss', { loss: 'cl', temperature: 1e-40 }, /^the loss "cl" .*before any step.* temperature/],
  ['a loss', 'tf.sum(tf.log(tf.sub(logits, 1e6)))', /loss\.mjs is NaN .*before any step.* mend the module/],
  ['a gradient', 'tf.sum(tf.sqrt(tf.mul(logits, 0)))', /loss\.mjs has a gradient that is not finite/],
])('a divergence by %s is put down to that', async (_, cause, message) => {
  const moduleOf = (loss) => ({ $module: fileWith('loss.mjs', `export default (logits, _, { tf }) => ${loss};`) });
  await expect(trained(typeof cause === 'string' ? { loss: moduleOf(cause) } : cause)).rejects.toThrow(message);
});

test('a model that overflows from the start is no fault of the learning rate', async () => {
  const { model } = await trained({ epochs: 0 });
  const start = { ...model, weights: mapWeights(model.weights, (values) => values.map((value) => 1e30 * value)) };
  await expect(trained({}, { start })).rejects.toThrow(/^the network that the training starts from overflows/);
});

test("the library tunes a model by that model's recipe, and refuses what it would ignore", async () => {
  const { model: startFrom } = await trained({ loss: 'cl+wce', lambda: 0.5, partlyFixed: true, epochs: 1 });
  useTickingClock();
  const problems = [familyInstance('cbqp', 20)];
  const tuned = await trainOn(problems, { startFrom, collectionTime: 0.05, learningRate: 0.001 });
  expect(tuned).toMatchObject({ loss: 'cl+wce', architecture: startFrom.architecture });
  expect(tuned.origin.settings).toMatchObject({ lambda: 0.5, partlyFixed: true, epochs: 1, clipNorm: undefined });
  expect(tuned.origin.settings.learningRate).toBe(0.001);
  await expect(trainOn(problems, { startFrom, graph: 'direct' })).rejects.toThrow('"graph" would be ignored');
  await expect(trainOn(problems, { lambda: 2 })).rejects.toThrow('"lambda" would be ignored');
});
