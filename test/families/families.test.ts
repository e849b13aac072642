import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import * as FAMILIES from '../../src/families/registry.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { withLinearObjective } from '../../src/problem/problem.js';
import { loadSolver } from '../../src/solvers/registry.js';
import { generate } from '../../stages/generate.js';
import { familyInstance } from '../support/problems.js';

async function search(problem, iterations = 3000) {
  const { incumbents } = await (
    await loadSolver('search')
  ).solve(problem, { budget: new Budget({ iterations }), seed: 0 });
  return incumbents.at(-1);
}

describe.each(Object.keys(FAMILIES))('%s', (family) => {
  test('repeats under a seed and differs between seeds', () => {
    expect(familyInstance(family, 30, 1)).toEqual(familyInstance(family, 30, 1));
    expect(familyInstance(family, 30, 1)).not.toEqual(familyInstance(family, 30, 2));
  });

  test('is feasible at every size and share', async () => {
    const solver = await loadSolver('highs');
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 25 }),
        fc.nat(),
        fc.integer({ min: 1, max: 100 }),
        async (n, seed, percent) => {
          const problem = familyInstance(family, n, seed, { selected: percent / 100 });
          const rowsAlone = withLinearObjective(
            problem,
            problem.linear.map(() => 0),
          );
          expect((await solver.solve(rowsAlone, { budget: new Budget({}), seed: 0 })).status).toBe('optimal');
        },
      ),
    );
  });
});

test.each([
  ['cbqp', -887_895, 1],
  ['cqkp', -187_403, 2],
  ['qmkp', -177_384, 5],
])("%s at the paper's size has its density and about the objective of Table 1", async (family, published, rows) => {
  const problem = familyInstance(family, 1000);
  expect(problem.terms.first.length / 499_500).toBeCloseTo(0.25, 2);
  expect(problem.rows.names).toHaveLength(rows);
  const ratio = (await search(problem)).objective / published;
  expect(ratio).toBeGreaterThan(0.85);
  expect(ratio).toBeLessThan(1.2);
});

test('the knapsack of cqkp binds', async () => {
  const problem = familyInstance('cqkp', 100);
  const unlimited = { ...problem, rows: { ...problem.rows, upper: problem.rows.upper.with(1, Infinity) } };
  expect(isFeasible(problem, (await search(unlimited)).x)).toBe(false);
});

test('no family adds an option to generate that another has taken', () => {
  const owners = Object.values(FAMILIES).flatMap(({ options = {} }) => Object.entries(options));
  expect(owners.length).toBeGreaterThan(0);
  for (const [name, option] of owners) expect(generate.options[name], name).toBe(option);
});

test.each(['lot-sizing', 'facility', 'network-design', 'commitment'])(
  '%s has about the size that is asked',
  (family) => {
    for (const variables of [1500, 15_000])
      expect(familyInstance(family, variables).linear.length / variables).toBeCloseTo(1, 0.6);
  },
);

test('each instance of commitment may have a fleet of its own', () => {
  const [first, second] = [1, 2].map((draw) => familyInstance('commitment', 300, draw, { fleet: 'own' }));
  expect(second.rows.value).not.toEqual(first.rows.value);
});

test.each([
  ['lot-sizing', 150],
  ['lot-sizing', 700],
  ['network-design', 6000],
])('%s of %i variables is feasible', async (family, variables) => {
  for (let seed = 0; seed < 4; seed++) {
    const problem = familyInstance(family, variables, seed);
    const rowsAlone = withLinearObjective(
      problem,
      problem.linear.map(() => 0),
    );
    expect(await search(rowsAlone, 30_000), `seed ${seed}`).toBeDefined();
  }
});

test.each(['commitment', 'obstacles'])('%s is one model under a seed, and only its data changes', (family) => {
  const [first, second] = [1, 2].map((draw) => familyInstance(family, 300, draw));
  expect(second.variableNames).toEqual(first.variableNames);
  expect(second.rows.value).toEqual(first.rows.value);
  expect(second.rows.lower).not.toEqual(first.rows.lower);
  expect(familyInstance(family, 300, 1, { seed: 1 }).rows).not.toEqual(first.rows);
});
