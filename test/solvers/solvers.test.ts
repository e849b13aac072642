import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { parseLp } from '../../src/formats/lp/reader.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { SOLVER_NAMES, SOLVERS } from '../../src/solvers/registry.js';
import { isEnumerable } from '../../src/solvers/search/enumeration.js';
import {
  allPoints,
  bruteForce,
  denseModel,
  denseModels,
  familyInstance,
  meetsRows,
  problemOf,
  valueAt,
} from '../support/problems.js';
import { needSolver, solve } from '../support/solvers.js';

const lp = (text) => parseLp(text, 'a.lp');

describe.each(SOLVER_NAMES)('%s', (name) => {
  beforeEach((context) => needSolver(context, name));

  test('agrees with enumeration, with constants, equalities, both senses and infeasibility', async () => {
    await fc.assert(
      fc.asyncProperty(denseModels(9), async (model) => {
        const { status, objective, x } = await solve(name, problemOf(model));
        expect(objective).toBe(bruteForce(model));
        expect(status).toBe(x ? 'optimal' : 'infeasible');
        if (x) expect([meetsRows(model, x), valueAt(model, x)]).toEqual([true, objective]);
      }),
    );
  });

  test('gives every incumbent as it comes, each later and better than the last', async () => {
    const heard = [];
    const onIncumbent = (incumbent) => heard.push(incumbent);
    const { incumbents } = await solve(name, familyInstance('qmkp', 40), { iterations: 200 }, { onIncumbent });
    expect(heard).toEqual(incumbents);
    expect(incumbents.length).toBeGreaterThan(1);
    incumbents.slice(1).forEach(({ time, objective }, k) => {
      expect(time).toBeGreaterThanOrEqual(incumbents[k].time);
      expect(objective).toBeLessThan(incumbents[k].objective);
    });
  });

  test('gives the worst of its pool, and a bound that holds', async () => {
    const problem = familyInstance('cbqp', 40);
    const { incumbents, worst, bound = -Infinity } = await solve(name, problem, { iterations: 1 });
    expect([isFeasible(problem, worst.x), worst.objective >= incumbents[0].objective]).toEqual([true, true]);
    expect(bound).toBeLessThanOrEqual((await solve('search', problem)).objective + 1e-6);
    expect(Number.isFinite(bound)).toBe(name !== 'search');
  });

  test('never ends worse than its warm start, and survives an infeasible one', async () => {
    const problem = familyInstance('cqkp', 40);
    const good = await solve('search', problem);
    expect((await solve(name, problem, { iterations: 1 }, { start: good.x })).incumbents[0].objective).toBe(
      good.objective,
    );
    expect((await solve(name, problem, { iterations: 20 }, { start: good.x.map(() => 1) })).status).toMatch(
      /feasible|optimal/,
    );
  });

  test('repeats under a seed and an iteration budget', async () => {
    const run = async () =>
      (await solve(name, familyInstance('cqkp', 40), { iterations: 50 })).incumbents.map(({ x }) => x);
    expect(await run()).toEqual(await run());
  });

  test('stops at its time limit without claiming an optimum', async () => {
    expect((await solve(name, familyInstance('cbqp', 150), { seconds: 0.3 })).status).toMatch(/feasible|unknown/);
  });

  test.each([
    ['everything fixed', 'max\n x + [ 4 x * y ] / 2 + 1\nbounds\n x = 1\n y = 1\nbin\n x y\nend', 'optimal', 4],
    ['fixed against a row', 'min\n x\nst\n x >= 1\nbounds\n x = 0\nbin\n x\nend', 'infeasible', undefined],
    ['no variables', 'min\n 3\nend', 'optimal', 3],
    ['a linear program', 'max\n x + y\nst\n x + 2 y <= 4\n 3 x + y <= 6\nend', 'optimal', 2.8],
    ['a convex program', 'min\n - 2 x + [ 2 x^2 ] / 2\nbounds\n x free\nend', 'optimal', -1],
  ])('solves %s', async (_, text, status, objective) => {
    expect(await solve(name, lp(text))).toMatchObject({ status, objective: objective && expect.closeTo(objective, 5) });
  });

  test('finds the optimum of a mixed problem', async () => {
    const text =
      'min\n 2 a + 3 b - y + [ - 6 a * y - 2 b * y ] / 2\nst\n y - 4 a - 2 b <= 1\n a + b <= 1\nbin\n a b\nend';
    expect((await solve(name, lp(text), { iterations: 20 })).objective).toBeCloseTo(2 - 5 - 15, 5);
  });

  test('reports an unbounded problem', async () => {
    expect((await solve(name, lp('min\n b - y\nst\n y - b >= 0\nbin\n b\nend'), { iterations: 20 })).status).toBe(
      'unbounded',
    );
  });
});

test('highs names a solver that takes what it cannot, and that one does', async () => {
  const problem = lp('min\n b + 4 y + [ - 2 y^2 ] / 2\nst\n y - 5 b <= 0\n y >= 4.5\nbin\n b\nend');
  await expect(solve('highs', problem)).rejects.toThrow(/variable y is squared.*"search"/);
  expect((await solve('search', problem, { iterations: 20 })).objective).toBeCloseTo(-4, 5);
});

test.for(SOLVER_NAMES)('%s finds the portfolio that trying every choice of assets finds', async (name, context) => {
  await needSolver(context, name);
  const problem = familyInstance('portfolio', 7, 0, { selected: 0.4, density: 0.6 });
  let optimum = Infinity;
  for (const held of allPoints(7)) {
    const fixed = (bounds) => bounds.map((bound, k) => held[k] ?? bound);
    optimum = Math.min(
      optimum,
      (await solve('highs', { ...problem, lower: fixed(problem.lower), upper: fixed(problem.upper) })).objective ??
        Infinity,
    );
  }
  expect((await solve(name, problem, { iterations: 200 })).objective / optimum).toBeCloseTo(1, 4);
});

test.each([1, 2, 3])('beyond enumeration, search reaches the optimum that highs proves (seed %i)', async (seed) => {
  const problem = problemOf(denseModel(seed, 24));
  expect(isEnumerable(problem)).toBe(false);
  const proved = await solve('highs', problem, {});
  expect(proved.status).toBe('optimal');
  expect(await solve('search', problem, { iterations: 30_000 })).toMatchObject({ objective: proved.objective });
});

test.each(SOLVER_NAMES)('the registry says rightly whether %s is a program', async (name) => {
  const { program } = await SOLVERS[name].load();
  expect(program?.name).toBe(SOLVERS[name].isProgram ? name : undefined);
});
