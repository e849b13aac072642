import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { loadPredictor } from '../../src/learning/predictor.js';
import { solve } from '../../src/methods/solve.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { solveBy } from '../support/methods.js';
import { allPoints, bruteForce, denseModel, denseModels, problemOf } from '../support/problems.js';
import { bestDispatch, dispatch, LOADS, modelRemembering, solvedDispatch } from '../support/repeated.js';
import { needSolver } from '../support/solvers.js';

const dataset = LOADS.map((load, day) => solvedDispatch(load, { order: day }));
const model = modelRemembering(dataset);
const otherModel = denseModel(1, 6, 0);
const other = problemOf(otherModel);
const settings = { solver: 'search', seed: 0, limits: { iterations: 300 }, model, strategy: 'recall' };

/** What recall has found by itself when it hands over. */
async function handedOver(problem, remembering = model) {
  let start;
  const solver = { solve: async (_, request) => (({ start } = request), { status: 'unknown', incumbents: [] }) };
  const predictor = await loadPredictor(remembering);
  const { incumbents } = await solveBy('recall', problem, { predictor, solver }, { budget: new Budget({}), seed: 0 });
  expect(start).toEqual(incumbents.at(-1)?.x);
  return incumbents;
}

test.each(['min', 'max'])('the first solution of a remembered instance is its optimum, as %s', async (sense) => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...LOADS), fc.nat(), async (load, order) => {
      const [first] = await handedOver(dispatch(load, { order, sense }));
      expect(first.objective).toBeCloseTo(bestDispatch(load).cost, 5);
    }),
    { numRuns: 15 },
  );
});

test('the continuous part is completed for the new data', async () => {
  const incumbents = await handedOver(dispatch(247.5));
  expect(incumbents.at(-1).objective).toBeCloseTo(bestDispatch(247.5).cost, 5);
});

test('where no stored solution is feasible, one is repaired from what they agree on', async () => {
  const stored = [
    [0, 1, 2, 3, 4],
    [0, 1, 2, 3, 5],
  ].map((units, day) => {
    const problem = dispatch(400 + day);
    const x = Float64Array.from(problem.variableNames, (name) => units.some((k) => name === `on${k}`));
    return () => ({ problem, positives: [{ x, objective: 0 }], negatives: [] });
  });
  // The first five give 410, and only the two disputed units together give enough.
  const problem = dispatch(440);
  const { x } = (await handedOver(problem, modelRemembering(stored))).at(-1);
  expect(problem.variableNames.filter((name, k) => problem.isBinary[k] && x[k])).toEqual(
    [0, 1, 2, 3, 4, 5].map((k) => `on${k}`),
  );
});

test('a unit that every neighbour runs may be out of service', async () => {
  const outcome = await solve(dispatch(300, { banned: 0 }), settings);
  expect(outcome.incumbents.at(-1).objective).toBeCloseTo(bestDispatch(300, 0).cost, 5);
});

test('whatever is remembered, the answer and the proof are those of brute force', async () => {
  await fc.assert(
    fc.asyncProperty(denseModels(7), fc.array(fc.nat(), { minLength: 2, maxLength: 6 }), async (dense, picks) => {
      const problem = problemOf(dense);
      const points = Array.from(allPoints(dense.n), (x) => Float64Array.from(x));
      const stored = picks.map((pick) => () => ({ problem, positives: [{ x: points[pick % points.length] }] }));
      const { status, incumbents, notice } = await solve(problem, { ...settings, model: modelRemembering(stored) });
      const optimum = bruteForce(dense);
      expect([status, notice]).toEqual([optimum === undefined ? 'infeasible' : 'optimal', undefined]);
      expect(incumbents.every(({ x }) => isFeasible(problem, x))).toBe(true);
      if (optimum !== undefined) expect(inSense(dense.sense, incumbents.at(-1).objective)).toBeCloseTo(optimum, 6);
    }),
  );
});

test.for(['highs', 'scip'])('%s takes over, and proves the optimum or that there is none', async (solver, context) => {
  await needSolver(context, solver);
  const [met, unmet] = [
    await solve(dispatch(333), { ...settings, solver }),
    await solve(dispatch(600), { ...settings, solver }),
  ];
  expect([met.status, unmet.status]).toEqual(['optimal', 'infeasible']);
  expect(met.incumbents.at(-1).objective).toBeCloseTo(bestDispatch(333).cost, 3);
});

test.each([
  ['search', model, /remembers no instance like this one, so its network was used, with the strategy hints/],
  ['highs', model, /with the strategy stepwise/],
])('another structure falls back on the network, and says so: %#', async (solver, given, notice) => {
  const outcome = await solve(other, { ...settings, solver, model: given });
  expect(outcome.notice).toMatch(notice);
  expect(inSense(other.sense, outcome.incumbents.at(-1).objective)).toBeCloseTo(bruteForce(otherModel), 3);
});

test('a model that was validated with recall and remembers nothing falls back on its network', async () => {
  const given = { ...modelRemembering([]), uses: { search: { strategy: 'recall' } } };
  const outcome = await solve(dispatch(200), { ...settings, strategy: undefined, model: given });
  expect(outcome.notice).toMatch(/remembers no solutions, so its network/);
  expect(outcome.incumbents.at(-1).objective).toBeCloseTo(bestDispatch(200).cost, 3);
});

test('a network that reads votes says when it has none', async () => {
  const voting = { ...settings, strategy: 'stepwise', model: modelRemembering(dataset, { voteFeatures: true }) };
  expect((await solve(dispatch(200), voting)).notice).toBeUndefined();
  expect((await solve(other, voting)).notice).toMatch(/had no votes/);
});

test('recall is the default of a skilled memory, unless validation chose otherwise', async () => {
  const noticeOf = async (skill, uses) => {
    const given = { ...model, uses, memories: [{ ...model.memories[0], skill }] };
    return (await solve(other, { ...settings, strategy: undefined, model: given })).notice;
  };
  expect(await noticeOf(0.9)).toMatch(/remembers no instance/);
  expect(await noticeOf(0.1)).toBeUndefined();
  expect(await noticeOf(0.9, { search: { strategy: 'hints' } })).toBeUndefined();
  expect(await noticeOf(0.9, { search: { strategy: 'solver' } })).toMatch(/not used, as search did better without it/);
});
