import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import * as FAMILIES from '../../src/families/registry.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { architectureOf } from '../../src/learning/architecture.js';
import { initialWeights } from '../../src/learning/network/weights.js';
import { loadPredictor } from '../../src/learning/predictor.js';
import { diveInSteps } from '../../src/methods/steps/dive.js';
import { solveInSteps } from '../../src/methods/steps/procedure.js';
import { Restarts } from '../../src/methods/steps/restarts.js';
import { byExpectedCost } from '../../src/methods/stepwise-degree.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { unrestricted } from '../../src/problem/restrict.js';
import { loadSolver } from '../../src/solvers/registry.js';
import { solveWithFixings } from '../../src/solvers/solver.js';
import { useTickingClock } from '../support/clock.js';
import { solveBy } from '../support/methods.js';
import { bruteForce, denseModels, familyInstance, meetsRows, problemOf } from '../support/problems.js';
import { STRUCTURED } from '../support/structured.js';

const [search, highs] = [await loadSolver('search'), await loadSolver('highs')];
const request = (iterations = 100, more = {}) => ({ budget: new Budget({ iterations }), seed: 0, ...more });
const dive = (problem, guide, steps, undos = 6) =>
  diveInSteps(unrestricted(problem), guide, { steps, noise: 0, undos }, new Random(), new Budget({}));
const atRandom = (seed) => {
  const random = new Random(seed);
  return ({ free }) => free.map(() => 3 * random.normal());
};
const untrained = (settings) => {
  const architecture = architectureOf({ width: 8, heads: 1, rounds: 2, relaxationFeatures: false, ...settings });
  return loadPredictor({ architecture, weights: initialWeights(architecture, new Random()) });
};
const predictor = await untrained({ graph: 'mean-field' });

describe('a dive', () => {
  test('ends only at feasible points, whatever guides it', () => {
    const ends = [];
    fc.assert(
      fc.property(denseModels(10), fc.nat(), fc.integer({ min: 1, max: 12 }), (model, seed, steps) => {
        const { end } = dive(problemOf(model), atRandom(seed), steps);
        if (end) expect(meetsRows(model, end.lift([]))).toBe(true);
        if (bruteForce(model) !== undefined) ends.push(end);
      }),
    );
    expect(ends.filter(Boolean).length).toBeGreaterThan(0.8 * ends.length);
  });

  test('predicts once a step, on a subproblem that has lost equal shares of its ones and zeros', () => {
    const seen = [];
    const guide = (part) => {
      seen.push([part.free.length, part.subproblem.rows.upper[0]]);
      return byExpectedCost(1)(part);
    };
    dive(familyInstance('cbqp', 100, 0, { selected: 0.2 }), guide, 4);
    expect(seen).toEqual([
      [100, 20],
      [75, 15],
      [50, 10],
      [25, 5],
    ]);
  });

  test('ends even if its guide gives no numbers', () => {
    const problem = familyInstance('cqkp', 60);
    expect(isFeasible(problem, dive(problem, ({ free }) => free.map(() => NaN), 5).end.lift([]))).toBe(true);
  });

  test('turns back where the rows together are left no solution', () => {
    // With g at 1, three variables that exclude each other would have to sum to 2. No single row shows that.
    const rows = 'a + b + c - 1.5 g >= 0\n a + b <= 1\n b + c <= 1\n a + c <= 1\n h + i + j = 1';
    const problem = parseLp(`min\n - g\nst\n ${rows}\nbin\n g a b c h i j\nend`, 'a.lp');
    const keen = ({ subproblem }) => subproblem.variableNames.map((name) => (name === 'g' ? 1 : 0));
    expect(dive(problem, keen, 4, 0).end).toBeUndefined();
    expect(isFeasible(problem, dive(problem, keen, 4).end.lift([]))).toBe(true);
  });
});

test('on small problems it ends with the proved optimum, or the proof that there is none', async () => {
  await fc.assert(
    fc.asyncProperty(denseModels(9), fc.nat(), async (model, seed) => {
      const settings = { solver: highs, steps: 5 };
      const { status, incumbents } = await solveInSteps(problemOf(model), atRandom(seed), settings, request(500));
      const best = incumbents.at(-1);
      expect([status, best && inSense(model.sense, best.objective)]).toEqual([
        best ? 'optimal' : 'infeasible',
        bruteForce(model),
      ]);
    }),
    { numRuns: 40 },
  );
});

describe.each(['stepwise', 'stepwise-degree', 'hints'])('%s', (method) => {
  const settings = { predictor, solver: search, steps: 6, lookahead: 0.5 };
  const problems = [
    ...Object.keys(FAMILIES).map((family) => [family, () => familyInstance(family, 60)]),
    ...Object.entries(STRUCTURED).map(([name, make]) => [name, () => make().problem]),
  ];

  test.each(problems)('is feasible on %s, and repeats exactly', async (_, make) => {
    const problem = make();
    const run = async () => (await solveBy(method, problem, settings, request(200))).incumbents.map(({ x }) => x);
    const points = await run();
    expect(isFeasible(problem, points.at(-1))).toBe(true);
    expect(await run()).toEqual(points);
  });

  test.each([
    ['no binary', 'min\n y\nbounds\n 2 <= y <= 3\nend', 'optimal'],
    ['a fixed binary', 'min\n a - b + [ 4 a * b ]\nbounds\n a = 1\nbin\n a b\nend', 'optimal'],
    ['no objective', 'min\nst\n a + b = 1\nbin\n a b\nend', 'optimal'],
    ['no solution', 'min\n a\nst\n a + b >= 3\nbin\n a b\nend', 'infeasible'],
    ['no lowest value', 'min\n a - y\nst\n y - a >= 0\nbin\n a\nend', 'unbounded'],
  ])('says the truth of a problem with %s', async (_, text, status) => {
    const outcome = await solveBy(method, parseLp(text, 'a.lp'), { ...settings, solver: highs }, request());
    expect(outcome.status).toBe(status);
  });
});

test("an optimum of the solver's part is no proof for the whole", async () => {
  const outcome = await solveInSteps(
    familyInstance('cbqp', 100),
    byExpectedCost(1),
    { solver: highs, steps: 5 },
    request(20),
  );
  expect(outcome).toMatchObject({ status: 'feasible', bound: undefined, statistics: { subproblems: 1 } });
});

test('time that is left over brings better solutions', async () => {
  const bestAfter = async (iterations) => {
    const settings = { solver: { solve: (part, asked) => search.solve(part, { ...asked, ...request(1) }) }, steps: 5 };
    const { incumbents } = await solveInSteps(
      familyInstance('cbqp', 200),
      byExpectedCost(1),
      settings,
      request(iterations),
    );
    return incumbents.at(-1).objective;
  };
  expect(await bestAfter(400)).toBeLessThan(1.005 * (await bestAfter(1)));
});

describe('sampled dives from nothing', () => {
  const after = (objectives) => {
    const restarts = new Restarts();
    for (const objective of objectives) restarts.record(100, objective);
    return restarts;
  };

  test('go on while one of them could be the best, within half of the work', () => {
    // Their mean is 10, and their deviation 2.
    const restarts = after([8, 8, 10, 12, 12]);
    expect(restarts.isDue(4.1, 1000)).toBe(true);
    expect(restarts.isDue(3.9, 1000)).toBe(false);
    expect(restarts.isDue(4.1, 999)).toBe(false);
  });

  test('end after a few trials that fail or all come to the best solution', () => {
    expect(after([undefined, undefined]).isDue(5, 1000)).toBe(true);
    expect(after([undefined, undefined, undefined, 9]).isDue(5, 1000)).toBe(false);
    expect(after([5, 5, 5, 5]).isDue(5, 1000)).toBe(false);
  });
});

test('a solver that cannot take the problem is named, and the dives go on', async () => {
  const portfolio = familyInstance('portfolio', 30);
  const outcome = await solveInSteps(
    { ...portfolio, diagonal: portfolio.diagonal.map((square) => -square) },
    byExpectedCost(1),
    { solver: highs, steps: 5 },
    request(60),
  );
  expect(outcome).toMatchObject({ status: 'feasible', statistics: { refusal: expect.any(String) } });
  expect(outcome.statistics.dives).toBeGreaterThan(2);
});

test('under a time limit one search runs throughout, and soon gives a model one turn', async () => {
  useTickingClock();
  const budget = new Budget({ seconds: 1.5 });
  const [predictions, searches] = [[], []];
  const settings = {
    predictor: { ...predictor, logits: (...args) => (predictions.push(budget.elapsed()), predictor.logits(...args)) },
    solver: { ...search, solve: (...args) => (searches.push(args), search.solve(...args)) },
  };
  await solveBy('hints', familyInstance('qmkp', 80), settings, { budget, seed: 0 });
  expect([searches.length, predictions.length]).toEqual([1, 1]);
  expect(predictions[0]).toBeLessThan(0.2);
});

test("a model's guess reaches the search by the indices of its subproblem", async () => {
  const problem = familyInstance('cbqp', 300);
  const { x, objective } = (await search.solve(problem, request(50_000))).incumbents.at(-1);
  const guesser = { isDiving: false, guess: () => ({ start: x, probabilities: x }) };
  const solver = await loadSolver('search', { parameters: { strategies: 'model-dive' } });
  const fixings = new Map([0, 7, 100].map((variable) => [variable, x[variable]]));
  const bestWith = async (given, more) =>
    (await solveWithFixings(given, problem, fixings, request(1, more))).incumbents.at(-1).objective;
  expect(await bestWith(solver, { guesser })).toBe(objective);
  expect(await bestWith(search)).toBeGreaterThan(objective);
});

test('hints give the search the whole problem, and no relaxation to wait for', async () => {
  const problem = familyInstance('qmkp', 80);
  const events = [];
  const reading = await untrained({ graph: 'direct', relaxationFeatures: true });
  const settings = {
    predictor: { ...reading, logits: (...args) => (events.push('prediction'), reading.logits(...args)) },
    solver: {
      ...search,
      solve(given, asked) {
        events.push([given.linear.length, asked.probabilities?.length, asked.start?.length]);
        return search.solve(given, asked);
      },
    },
    relaxation: { seconds: 1000 },
  };
  const { incumbents } = await solveBy('hints', problem, settings, request(20_000));
  expect(events).toEqual([[80, undefined, undefined], 'prediction']);
  expect(incumbents.at(-1).time).toBeLessThan(1000);
});
