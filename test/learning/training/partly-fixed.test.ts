import { describe, expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { defaultsOf } from '../../../src/base/options.js';
import { Random } from '../../../src/base/random.js';
import * as FAMILIES from '../../../src/families/registry.js';
import { modelFormat, readModel } from '../../../src/learning/model.js';
import { loadPredictor } from '../../../src/learning/predictor.js';
import { trainingOptions } from '../../../src/learning/training/options.js';
import { partOf, visitParts } from '../../../src/learning/training/partly-fixed.js';
import { train } from '../../../src/learning/training/training.js';
import { randomizedRelaxSearch } from '../../../src/methods/collection/randomized-relax-search.js';
import { relax } from '../../../src/methods/common/relaxation.js';
import { diveInSteps } from '../../../src/methods/steps/dive.js';
import { byExpectedCost } from '../../../src/methods/stepwise-degree.js';
import { objectiveAt } from '../../../src/problem/evaluate.js';
import { isFeasible } from '../../../src/problem/feasibility.js';
import { unrestricted } from '../../../src/problem/restrict.js';
import { loadSolver } from '../../../src/solvers/registry.js';
import { fileWith } from '../../support/environment.js';
import { familyInstance } from '../../support/problems.js';

const search = await loadSolver('search');
async function samplesOf(family, size, seed, iterations = 300) {
  const problem = familyInstance(family, size, seed);
  const settings = { solver: search, subproblems: 3, candidateRatio: 1, fixRatio: 0, limits: { iterations }, seed };
  return randomizedRelaxSearch(problem, await relax(problem, new Budget({ iterations: 3 })), settings);
}
const datasetOf = (family, size, count, iterations) =>
  Promise.all(
    Array.from({ length: count }, (_, seed) => samplesOf(family, size, seed, iterations).then((each) => () => each)),
  );
const usual = {
  ...defaultsOf(trainingOptions),
  ...{ loss: 'wce', partlyFixed: true, graph: 'mean-field', width: 16, heads: 4, rounds: 4, backend: 'simd' },
  ...{ epochs: 4, batchSize: 1, learningRate: 0.006, schedule: 'cosine', clipNorm: 1 },
};

test.each(Object.keys(FAMILIES))(
  'on %s, each part is smaller, and its positives solve it at their value',
  async (family) => {
    const samples = await samplesOf(family, family === 'facility' ? 1000 : 60, 0, 50);
    for (let seed = 0; seed < 5; seed++) {
      const sizes = [];
      visitParts(samples, 100, new Random(seed), ({ problem, positives, negatives }) => {
        sizes.push(problem.isBinary.filter(Boolean).length);
        for (const { x, objective } of positives) {
          expect(isFeasible(problem, x)).toBe(true);
          expect(objectiveAt(problem, x)).toBeCloseTo(objective, 6);
        }
        for (const { x } of negatives) expect(x).toHaveLength(problem.linear.length);
        return new Float32Array(problem.linear.length);
      });
      expect(sizes.length).toBeGreaterThan(2);
      expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
      expect(sizes.at(-1)).toBeLessThan(0.6 * sizes[0]);
    }
  },
);

test('a part keeps the ones that score lowest and the zeros that score highest, in equal shares', async () => {
  const samples = await samplesOf('cbqp', 100, 0);
  const { x } = samples.positives[0];
  const part = partOf(samples, Float64Array.from(x.keys()), 0.6);
  const namesAt = (value, { problem, positives }) =>
    problem.variableNames.filter((_, k) => positives[0].x[k] === value);
  expect(namesAt(1, part)).toEqual(namesAt(1, samples).slice(0, 9));
  expect(namesAt(0, part)).toEqual(namesAt(0, samples).slice(-31));
});

const [knapsacks, portfolios] = [await datasetOf('cqkp', 40, 6), await datasetOf('portfolio', 20, 11, 20)];

describe.each(['tripartite', 'direct', 'mean-field'])('the %s network', (graph) => {
  test.each(['wce', 'cl', 'cl+wce'])('lowers the loss %s on partly fixed problems', async (loss) => {
    const training = knapsacks;
    const lossAfter = async (learningRate) =>
      (await train({ training }, { ...usual, graph, loss, learningRate, epochs: 8 })).curve.at(-1).loss;
    // The parts are drawn at random, so the measure is the same training with weights that do not move.
    expect(await lossAfter(0.006)).toBeLessThan(await lossAfter(1e-12));
  });

  test('learns a mixed family', async () => {
    const [training, validation] = [portfolios.slice(0, 8), portfolios.slice(8)];
    const brierAfter = async (learningRate) =>
      (await train({ training, validation }, { ...usual, graph, learningRate, epochs: 10 })).model.origin.brier;
    expect(await brierAfter(0.006)).toBeLessThan(0.8 * (await brierAfter(1e-12)));
  });
});

test('the model is the same on any number of threads', async () => {
  const training = await datasetOf('qmkp', 40, 5);
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => train({ training }, { ...usual, epochs: 2, batchSize: 3, memory: 0, threads })),
  );
  const text = modelFormat.encode(one.model);
  expect(readModel(fileWith('model.json', text))).toEqual(three.model);
});

test('on unseen instances its dives get better with steps, and beat those by expected cost', async () => {
  const dataset = await datasetOf('cbqp', 100, 70, 700);
  const { model } = await train({ training: dataset.slice(0, 60) }, { ...usual, epochs: 5 });
  const predictor = await loadPredictor(model);
  const gapOf = (guide, steps) =>
    dataset.slice(60).reduce((sum, fetch) => {
      const { problem, positives } = fetch();
      const { end } = diveInSteps(
        unrestricted(problem),
        guide,
        { steps, noise: 0, undos: 0 },
        new Random(),
        new Budget({}),
      );
      return sum + (1 - objectiveAt(problem, end.lift([])) / positives[0].objective) / 10;
    }, 0);
  const learned = ({ subproblem }) => predictor.logits(subproblem);
  expect(gapOf(learned, 10)).toBeLessThan(0.5 * gapOf(learned, 1));
  expect(gapOf(learned, 10)).toBeLessThan(0.7 * gapOf(byExpectedCost(1), 10));
});
