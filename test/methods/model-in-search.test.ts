import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { settingsOf } from '../../src/learning/training/recipe.js';
import { train } from '../../src/learning/training/training.js';
import { solve } from '../../src/methods/solve.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { loadSolver } from '../../src/solvers/registry.js';
import { StrategyTally } from '../../src/solvers/strategy-tally.js';
import { divingModel } from '../support/diving.js';
import { lotSizing } from '../support/lot-sizing.js';
import { bruteForce, denseModels, familyInstance, problemOf } from '../support/problems.js';
import { bestDispatch, dispatch } from '../support/repeated.js';
import { range } from '../support/search.js';

const search = await loadSolver('search');
const solveWith = (model, problem, more = {}) =>
  solve(problem, { solver: 'search', seed: 0, limits: { iterations: 300 }, model, ...more });

describe('a network that has learned lot sizing over 24 periods', async () => {
  const solved = [];
  for (const seed of range(40)) {
    const { problem } = lotSizing(24, seed);
    const { incumbents } = await search.solve(problem, { budget: new Budget({ iterations: 3000 }), seed });
    solved.push(() => ({ problem, positives: incumbents.slice(-1), negatives: [] }));
  }
  const recipe = { loss: 'wce', graph: 'bipartite', width: 16, rounds: 4, memory: 0, batchSize: 2, clipNorm: 1 };
  const settings = settingsOf({ ...recipe, epochs: 30, learningRate: 0.02, schedule: 'cosine' });
  const { model } = await train({ training: solved }, settings);

  test("dives to within 4% of Wagner and Whitin's optimum over 1000, which it cannot untrained", async () => {
    const { problem, optimum } = lotSizing(1000, 99);
    const firstGapOf = async (given) => {
      const { incumbents, strategies } = await solveWith(given, problem, { limits: { iterations: 1 } });
      expect(strategies.find(({ name }) => name === 'model-dive').improvements).toBeGreaterThan(0);
      return incumbents[0].objective / optimum - 1;
    };
    expect(await firstGapOf(model)).toBeLessThan(0.04);
    expect(await firstGapOf(divingModel({ rounds: 4 }))).toBeGreaterThan(0.1);
  });

  test('gives another solver its start', async () => {
    const { problem, optimum } = lotSizing(200, 98);
    const { incumbents } = await solveWith(model, problem, { solver: 'highs', limits: { iterations: 1 } });
    expect(incumbents[0].objective / optimum - 1).toBeLessThan(0.06);
  });

  test('has the same weights on any number of threads', async () => {
    const weightsOn = async (threads) =>
      (await train({ training: solved }, { ...settings, epochs: 1, threads })).model.weights;
    expect(await weightsOn(2)).toEqual(await weightsOn(1));
  });
});

describe('whatever a model guesses', () => {
  const model = divingModel();

  test('the answer and the proof are those of brute force', async () => {
    await fc.assert(
      fc.asyncProperty(denseModels(7), async (dense) => {
        const problem = problemOf(dense);
        const { status, incumbents } = await solveWith(model, problem);
        const best = incumbents.at(-1);
        expect([status, best && inSense(dense.sense, best.objective)]).toEqual([
          best ? 'optimal' : 'infeasible',
          bruteForce(dense),
        ]);
      }),
      { numRuns: 30 },
    );
    for (const load of [75, 333, 490]) {
      const { status, incumbents } = await solveWith(model, dispatch(load), { limits: { iterations: 30_000 } });
      expect([status, incumbents.at(-1).objective]).toEqual(['optimal', expect.closeTo(bestDispatch(load).cost, 4)]);
    }
  });

  test.each(['lot-sizing', 'facility', 'network-design', 'commitment', 'portfolio', 'obstacles', 'cqkp'])(
    'its solutions of %s are feasible, and end near those of the search alone',
    async (family) => {
      const problem = familyInstance(family, family === 'portfolio' ? 60 : 300);
      const limits = { iterations: 30_000 };
      const [guided, alone] = [
        await solveWith(model, problem, { limits }),
        await solveWith(undefined, problem, { limits }),
      ];
      expect(guided.incumbents.every(({ x }) => isFeasible(problem, x))).toBe(true);
      const [ours, theirs] = [guided, alone].map(({ incumbents }) => incumbents.at(-1).objective);
      expect((ours - theirs) / Math.abs(theirs)).toBeLessThan(0.02);
    },
  );
});

test('the first dives follow the tilt for as long as it gains', async () => {
  const problem = familyInstance('facility', 2000);
  const sites = range(problem.linear.length).filter((k) => problem.isBinary[k]);
  const byCost = sites.toSorted((a, b) => problem.linear[a] - problem.linear[b]);
  const tilts = [];
  const guess = ({ tilt = 0 }) => {
    tilts.push(tilt);
    const open = byCost.slice(0, Math.round(sites.length * (0.7 + tilt)));
    return { probabilities: problem.linear.map((_, k) => Number(open.includes(k))) };
  };
  const tally = new StrategyTally();
  const request = { budget: new Budget({ iterations: 1 }), seed: 0, guesser: { isDiving: true, guess }, tally };
  await search.solve(problem, request);
  expect(tilts.slice(0, 5).map((tilt) => Math.round(10 * tilt))).toEqual([0, -1, -2, -3, -4]);
  expect(tally.reports.find(({ name }) => name === 'model-dive').improvements).toBe(5);
});

test('windows go where the model disagrees, and so mend a few wrong setups sooner than a sweep does', async () => {
  const { problem } = lotSizing(1000, 99);
  const run = async (strategies, iterations, more) => {
    const solver = await loadSolver('search', { parameters: strategies && { strategies } });
    return (await solver.solve(problem, { budget: new Budget({ iterations }), seed: 0, ...more })).incumbents.at(-1);
  };
  const good = await run('window-sweep', 100_000);
  const start = good.x.map((value, k) => (k % 300 === 0 ? 1 : value));
  const guesser = { isDiving: true, guess: ({ keptShare }) => ({ probabilities: keptShare ? good.x : start }) };
  const [chosen, swept] = [
    await run('model-windows', 5000, { start, guesser }),
    await run('window-sweep', 5000, { start }),
  ];
  expect(chosen.objective - good.objective).toBeLessThan((swept.objective - good.objective) / 3);
});

test('a model is not asked if its strategies are left out', async () => {
  const parameters = { strategies: '-model-dive,-model-windows' };
  const problem = familyInstance('commitment', 300);
  const [guided, alone] = [divingModel(), undefined].map((model) => solveWith(model, problem, { parameters }));
  expect((await guided).strategies.filter(({ name }) => name.startsWith('model'))).toEqual([]);
  expect((await guided).incumbents[0].objective).toBe((await alone).incumbents[0].objective);
});
