import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { searchNear } from '../../src/methods/pas.js';
import { BASELINE_NAMES } from '../../src/methods/registry.js';
import { coverOf } from '../../src/methods/undercover.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { loadSolver, SOLVER_NAMES } from '../../src/solvers/registry.js';
import { solveBy } from '../support/methods.js';
import { allPoints, denseModels, familyInstance, meetsRows, problemOf, valueAt } from '../support/problems.js';
import { needSolver } from '../support/solvers.js';

const request = (iterations = 500) => ({ budget: new Budget({ iterations }), seed: 0 });

/** A real solver that notes the problems it is given. */
async function watched(name) {
  const [solver, seen] = [await loadSolver(name), []];
  return {
    seen,
    solver: { solve: (problem, asked) => (seen.push(structuredClone(problem)), solver.solve(problem, asked)) },
  };
}

describe.each(SOLVER_NAMES)('with %s', (name) => {
  beforeEach((context) => needSolver(context, name));

  test.each(BASELINE_NAMES.filter((method) => method !== 'search'))('%s finds a feasible solution', async (method) => {
    const problem = familyInstance('qmkp', 30, 0, { selected: 0.3 });
    const { incumbents } = await solveBy(
      method,
      problem,
      { solver: await loadSolver(name), fixRatio: 0.7, steps: 5, lookahead: 1 },
      request(5),
    );
    expect(isFeasible(problem, incumbents.at(-1).x)).toBe(true);
  });
});

test('rens leaves free exactly what the relaxation leaves fractional', async () => {
  const { solver, seen } = await watched('highs');
  const problem = parseLp('min\n - 3 a + b - c - d + [ 2 c^2 + 2 d^2 + c * d ] / 2\nbin\n a b c d\nend', 'a.lp');
  const { incumbents } = await solveBy('rens', problem, { solver }, request());
  expect(seen.map(({ variableNames }) => variableNames)).toEqual([['c', 'd']]);
  expect(incumbents.at(-1).objective).toBe(-3);
});

describe('undercover', () => {
  test('covers every product, with no variable to spare', () => {
    fc.assert(
      fc.property(denseModels(12), (model) => {
        const problem = problemOf(model);
        const cover = coverOf(problem);
        const pairs = Array.from(problem.terms.first, (first, term) => [first, problem.terms.second[term]]);
        expect(pairs.filter((pair) => !pair.some((variable) => cover.has(variable)))).toEqual([]);
        for (const member of cover)
          expect(pairs.some((pair) => pair.includes(member) && pair.some((other) => !cover.has(other)))).toBe(true);
      }),
    );
  });

  test.each(['cbqp', 'portfolio'])('hands the solver a linear problem of %s', async (family) => {
    const { solver, seen } = await watched('highs');
    const { incumbents } = await solveBy('undercover', familyInstance(family, 40), { solver }, request());
    expect([seen.length, seen[0].terms.first.length, seen[0].diagonal.some(Boolean)]).toEqual([1, 0, false]);
    expect(seen[0].linear.length).toBeGreaterThan(0);
    expect(incumbents.length).toBeGreaterThan(0);
  });
});

test.for([
  ['rens', 'linear'],
  ['rens', 'nonlinear'],
  ['undercover', 'linear'],
  ['undercover', 'nonlinear'],
])("with SCIP, %s is SCIP's own (%s), by its statistics and its log", async ([method, formulation], context) => {
  await needSolver(context, 'scip');
  const log = [];
  const solver = await loadSolver('scip', { formulation, onLog: (line) => log.push(line) });
  const { statistics } = await solveBy(method, familyInstance('cbqp', 50), { solver }, request());
  expect(statistics.heuristicCalls).toBeGreaterThan(0);
  expect(statistics.heuristicSolutions).toBeGreaterThan(0);
  const finders = log.filter((line) => /^\S *[\d.]+s\|/.test(line)).map((line) => line.split('|')[5].trim());
  expect(new Set(finders)).toEqual(new Set([method.slice(0, 8)]));
});

test('rens-qp is ours even where the solver has its own', async (context) => {
  await needSolver(context, 'scip');
  const problem = parseLp('min\n - 3 a + b - c - d + [ 2 c^2 + 2 d^2 + c * d ] / 2\nbin\n a b c d\nend', 'a.lp');
  const { solver, seen } = await watched('scip');
  await solveBy('rens-qp', problem, { solver: { ...(await loadSolver('scip')), ...solver } }, request());
  expect(seen.map(({ variableNames }) => variableNames)).toEqual([['c', 'd']]);
});

test('surco solves only linear problems, and learns costs that beat its first', async () => {
  const { solver, seen } = await watched('highs');
  const problem = familyInstance('cbqp', 100);
  const after = async (steps) =>
    (await solveBy('surco', problem, { solver }, request(steps))).incumbents.at(-1).objective;
  const first = await after(1);
  expect(await after(25)).toBeLessThan(1.02 * first);
  expect(seen.every(({ terms }) => terms.first.length === 0)).toBe(true);
  // A first step of Adam lowers the cost of what the gradient brought in, and raises that of what it drove out.
  const [plain, pulled, , , learned] = seen;
  const chosenBy = async (costs) => (await solver.solve(costs, request())).incumbents.at(-1).x;
  const [x, moved] = [await chosenBy(plain), await chosenBy(pulled)];
  expect(x).not.toEqual(moved);
  learned.linear.forEach((cost, k) => expect(cost - plain.linear[k]).toBeCloseTo(0.1 * (x[k] - moved[k]), 5));
});

test('Predict-and-Search finds the best point within its radius', async () => {
  const solver = await loadSolver('highs');
  await fc.assert(
    fc.asyncProperty(denseModels(8), fc.nat(), fc.nat(2), async (model, seed, radius) => {
      const random = new Random(seed);
      const guesses = new Map([...model.c.keys()].filter(() => random.next() < 0.8).map((k) => [k, random.below(2)]));
      const isNear = (x) => [...guesses].filter(([k, value]) => x[k] !== value).length <= radius;
      const values = [...allPoints(model.n)]
        .filter((x) => isNear(x) && meetsRows(model, x))
        .map((x) => inSense(model.sense, valueAt(model, x)));
      const { incumbents } = await searchNear(problemOf(model), guesses, radius, solver, request());
      expect(incumbents.at(-1)?.objective ?? Infinity).toBe(Math.min(...values));
    }),
  );
});
