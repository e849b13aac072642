import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { collectionStatistics } from '../../src/evaluation/metrics/collection.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { randomizedRelaxSearch } from '../../src/methods/collection/randomized-relax-search.js';
import { dive } from '../../src/methods/common/diving.js';
import { fixSurest, rankByConfidence, rankByIntegrality } from '../../src/methods/common/ranking.js';
import { relax } from '../../src/methods/common/relaxation.js';
import { rankByDegree } from '../../src/methods/degree.js';
import { gradientAt, objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { loadSolver } from '../../src/solvers/registry.js';
import { solveBy } from '../support/methods.js';
import { familyInstance } from '../support/problems.js';

const unlimited = () => new Budget({});
const request = () => ({ budget: new Budget({ iterations: 500 }), seed: 0 });
const search = await loadSolver('search');

describe('the relaxation', () => {
  test('of a convex problem is its minimum', async () => {
    const problem = parseLp('min\n [ 2 x^2 + 6 y^2 ] / 2\nst\n x + y = 1\nbin\n x y\nend', 'a.lp');
    expect([...(await relax(problem, unlimited())).point.x]).toEqual([
      expect.closeTo(0.75, 5),
      expect.closeTo(0.25, 5),
    ]);
  });

  test('of a nonconvex problem can stop inside the box', async () => {
    const problem = parseLp('min\n - x + [ 4 x^2 - 2 y^2 - 1 x * y ] / 2\nbin\n x y\nend', 'a.lp');
    expect([...(await relax(problem, unlimited())).point.x]).toEqual([expect.closeTo(0.375, 5), 1]);
  });

  test('under a cardinality row gains from no exchange of mass', async () => {
    const problem = familyInstance('cbqp', 80);
    const { x } = (await relax(problem, unlimited())).point;
    const gradient = [...gradientAt(problem, x)];
    expect(x.reduce((sum, value) => sum + value)).toBeCloseTo(18, 6);
    const dearestHeld = Math.max(...gradient.filter((_, k) => x[k] > 1e-6));
    expect(dearestHeld).toBeLessThanOrEqual(Math.min(...gradient.filter((_, k) => x[k] < 1 - 1e-6)) + 1e-3);
  });

  test('of an infeasible problem has no point', async () => {
    expect(await relax(parseLp('min\n [ - x * y ]\nst\n x + y >= 3\nbin\n x y\nend', 'a.lp'), unlimited())).toEqual({});
  });
});

describe('rankings', () => {
  const problem = parseLp('min\n a + b + y + c + d\nbin\n a b c d\nend', 'a.lp');

  test('put the least fractional first, and break ties by the gradient', () => {
    const point = { x: Float64Array.of(0.4, 1, 0, 0, 0.9), reducedCosts: Float64Array.of(0, -1, 9, 5, 0) };
    expect(rankByIntegrality(problem, point)).toEqual([
      [3, 0],
      [1, 1],
      [4, 1],
      [0, 0],
    ]);
  });

  test('fix the most confident share, of the binaries alone', () => {
    const ranking = rankByConfidence(problem, Float32Array.of(40, -0.1, 99, -50, 2));
    expect([...fixSurest(ranking, 0.75)]).toEqual([
      [3, 0],
      [0, 1],
      [4, 1],
    ]);
  });

  test('by degree choose the top K under a cardinality row', async () => {
    const instance = familyInstance('cbqp', 60);
    const degree = [...instance.linear];
    instance.terms.coefficient.forEach((value, k) => {
      degree[instance.terms.first[k]] += value / 2;
      degree[instance.terms.second[k]] += value / 2;
    });
    const order = [...degree.keys()].sort((a, b) => degree[a] - degree[b]);
    const ranking = await rankByDegree(instance, unlimited());
    expect(ranking.filter(([, value]) => value === 1).map(([k]) => k)).toEqual(order.slice(0, 14));
    expect(ranking.find(([, value]) => value === 0)[0]).toBe(order.at(-1));
  });
});

describe('diving', () => {
  const problem = familyInstance('cbqp', 12);

  test("never passes off a subproblem's proof as the problem's", async () => {
    expect((await dive(problem, new Map([[0, 1]]), search, request())).status).toBe('feasible');
    expect((await dive(problem, new Map([0, 1, 2, 3].map((k) => [k, 1])), search, request())).status).toBe('unknown');
  });

  test.each(['relax-search', 'degree'])('%s keeps the values that its ranking fixes', async (method) => {
    const instance = familyInstance('qmkp', 80);
    const { point } = await relax(instance, unlimited());
    const ranking =
      method === 'degree' ? await rankByDegree(instance, unlimited()) : rankByIntegrality(instance, point);
    const { incumbents } = await solveBy(method, instance, { solver: search, fixRatio: 0.9 }, request());
    expect(incumbents.length).toBeGreaterThan(0);
    for (const { x } of incumbents) expect(ranking.slice(0, 72).filter(([k, value]) => x[k] !== value)).toEqual([]);
  });
});

describe('Randomized Relax-Search', () => {
  const problem = familyInstance('cbqp', 100);
  const settings = {
    solver: search,
    subproblems: 10,
    candidateRatio: 0.9,
    fixRatio: 0.7,
    limits: { iterations: 300 },
    seed: 0,
  };

  test('solves K different subproblems with a share p₂ fixed, all from the candidates', async () => {
    const relaxation = await relax(problem, unlimited());
    const free = [];
    const solver = { solve: (subproblem, ask) => (free.push(subproblem.variableNames), search.solve(subproblem, ask)) };
    await randomizedRelaxSearch(problem, relaxation, { ...settings, solver });
    const neverFixed = rankByIntegrality(problem, relaxation.point)
      .slice(90)
      .map(([k]) => problem.variableNames[k]);
    expect(new Set(free.map(String)).size).toBe(10);
    for (const names of free) expect([names.length, names]).toEqual([30, expect.arrayContaining(neverFixed)]);
  });

  test('gives distinct feasible samples, every negative worse than every positive', async () => {
    const { positives, negatives } = await randomizedRelaxSearch(problem, await relax(problem, unlimited()), settings);
    const all = [...positives, ...negatives];
    expect(new Set(all.map(({ x }) => x.join(''))).size).toBe(all.length);
    for (const { x, objective } of all)
      expect([isFeasible(problem, x), objectiveAt(problem, x)]).toEqual([true, objective]);
    expect(negatives[0].objective).toBeGreaterThan(positives.at(-1).objective);
  });

  test('counts and skips infeasible subproblems', async () => {
    const point = { x: new Float64Array(100).fill(1), reducedCosts: new Float64Array(100) };
    expect(await randomizedRelaxSearch(problem, { point }, settings)).toMatchObject({
      positives: [],
      infeasibleSubproblems: 10,
    });
  });

  test("has Table 1's statistics", () => {
    const solution = (objective, ...x) => ({ objective, x: Float64Array.from(x) });
    const samples = {
      problem: familyInstance('cbqp', 4),
      positives: [solution(-10, 1, 0, 0, 0), solution(-8, 0, 1, 0, 0)],
      negatives: [solution(-1, 0, 1, 1, 0), solution(0, 0, 1, 0, 0)],
      infeasibleSubproblems: 1,
    };
    const expected = {
      positives: 2,
      negatives: 2,
      infeasible_subproblems: 1,
      mean_objective: -9,
      frac_u: (1 / 4 + 3 / 4) / 2,
    };
    expect(collectionStatistics(samples)).toEqual(expected);
  });
});
