import { beforeEach, describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { solveMilp } from '../../src/solvers/highs/milp.js';
import { HighsThread, loadHighs } from '../../src/solvers/highs/runtime.js';
import { SOLVER_NAMES, SOLVERS } from '../../src/solvers/registry.js';
import { folderWith, mbqp, needShell } from '../support/environment.js';
import { mixedModel, mixedOptimum, mixedProblem, spelledOut } from '../support/mixed.js';
import { familyInstance } from '../support/problems.js';
import { needSolver, solve } from '../support/solvers.js';

const lp = (text) => parseLp(text, 'a.lp');

async function expectOptimum(name, model, units, label) {
  const { problem, columns } = mixedProblem(model, units);
  const best = mixedOptimum(model);
  const { status, x, objective } = await solve(name, problem, { seconds: 120 });
  expect(status, label).toBe(best ? 'optimal' : 'infeasible');
  if (!best) return;
  expect(objective / (units?.objective ?? 1), label).toBeCloseTo(best.value, 4);
  best.x.forEach((value, k) => expect(x[k] * columns[k], label).toBeCloseTo(value, 3));
}

describe.each(SOLVER_NAMES)('%s', (name) => {
  beforeEach((context) => needSolver(context, name));
  const seeds = [...Array(SOLVERS[name].isProgram ? 8 : 24).keys()];

  test('gives the same answer whatever the units of the objective, the rows and the columns', async () => {
    for (const seed of seeds) {
      const random = new Random('units', seed);
      const factor = () => 10 ** random.between(-8, 8);
      await expectOptimum(name, mixedModel(seed), { objective: factor(), row: factor, column: factor }, `seed ${seed}`);
    }
  });

  test('agrees with enumeration under a big M', async () => {
    for (const seed of seeds) await expectOptimum(name, mixedModel(seed, 10 ** (4 + (seed % 12))), {}, `seed ${seed}`);
  });

  test('agrees with enumeration where equations define slacks, copies and the objective', async () => {
    for (const seed of seeds) {
      const model = mixedModel(seed);
      const best = mixedOptimum(model);
      const { status, objective } = await solve(name, spelledOut(model), { seconds: 120 });
      expect([status, objective], `seed ${seed}`).toEqual(
        best ? ['optimal', expect.closeTo(best.value, 4)] : ['infeasible', undefined],
      );
    }
  });

  test.each([
    ['a small Hessian', 'max\n 0.1 u + [ - 2e-9 u^2 ] / 2\nst\n u + v = 1e9\nend', 'optimal', 2.5e6],
    ['a flat valley', 'min\n - v + [ 2 u^2 - 8 u * v + 8 v^2 ] / 2\nst\n u - 2 v <= 3\nend', 'unbounded'],
    ['a big M among binaries', 'max\n a + b + 9 g\nst\n a + b + 1e8 g <= 1e8\nbin\n a b g\nend', 'optimal', 9],
    ['a tiny coefficient', 'min\n 3 b + 1e-11 y\nst\n 1e-11 y + b >= 2\nbin\n b\nend', 'optimal', 2],
    ['a huge one', 'min\n 7 z + u\nst\n u >= 2\n u - 1e16 z <= 0\nbin\n z\nend', 'optimal', 9],
    ['tiny rows that contradict', 'min\n u\nst\n 1e-9 u + 1e-9 v >= 2e-9\n u + v <= 1\nend', 'infeasible'],
  ])('is right about %s', async (_, text, status, objective) => {
    const outcome = await solve(name, lp(text));
    expect(outcome.status).toBe(status);
    if (objective) expect(outcome.objective / objective).toBeCloseTo(1, 7);
  });
});

test('search sees that one choice of the binaries is unbounded', async () => {
  expect((await solve('search', lp('min\n 4 z + u + [ - 4 z * u ] / 2\nbin\n z\nend'))).status).toBe('unbounded');
});

test('a big M that cannot shrink brings a warning that names its row', async () => {
  const model = (bigM) => lp(`min\n z - 4 u + [ 2 u^2 ] / 2\nst\n link: u - ${bigM} z <= 0\nbin\n z\nend`);
  expect(await solve('highs', model(1e12))).toMatchObject({
    objective: -3,
    warning: expect.stringMatching(/row link/),
  });
  expect((await solve('highs', model(100))).warning).toBeUndefined();
});

test.each([
  ['a + b + 1e7 g <= 10000001', [1, 1, 1], false],
  ['a + b + 1e17 g <= 1e17', [1, 0, 1], false],
  ['a + b - 1e7 g <= 0', [1, 0, 1e-7], false],
  ['1e-8 a + 1e-8 b + 1e-8 g <= 1e-8', [1, 1, 0], false],
  ['0.1 a + 0.2 b + g <= 0.3', [1, 1, 0], true],
])('no tolerance hides a binary in %s', (row, x, expected) => {
  expect(isFeasible(lp(`min\n a + b + g\nst\n ${row}\nbin\n a b g\nend`), Float64Array.from(x))).toBe(expected);
});

test('a call to HiGHS that never answers is given up at the limit, and the next gets a new thread', async () => {
  const budget = new Budget({ seconds: 0.5 });
  expect(await HighsThread.borrow((thread) => thread.within(budget, () => new Promise(() => {})))).toBeUndefined();
  expect(await loadHighs()).toMatch(/^\d+\.\d+/);
});

test('a model whose numbers HiGHS refuses gives no verdict, and no error', async () => {
  const problem = { ...lp('min\n u + z\nst\n u - z >= 0\nbin\n z\nend'), lower: Float64Array.of(1e25, 0) };
  const verdict = await solveMilp(problem, { budget: new Budget({ seconds: 30 }), seed: 0, onSolution() {} });
  expect(verdict).toEqual({ nodes: 0 });
});

test.each(['SIGINT', 'SIGTERM'])('%s ends HiGHS in the middle of a solve, and its solution is kept', async (signal) => {
  needShell();
  const cwd = folderWith({ 'a.lp': formatLp(familyInstance('qmkp', 300)) });
  const child = mbqp(['solve', 'a.lp', '--solver', 'highs', '--time-limit', '3600'], { cwd });
  child.stderr.once('data', () => child.kill(signal));
  expect(await child).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/^feasible/) });
});
