import { expect, test } from 'vitest';
import { folderWith, mbqp } from '../support/environment.js';
import { needSolver } from '../support/solvers.js';

// Two plants meet a demand of 6. The large one alone costs 9 + 36, the small one cannot, and both cost 29 + 18.
const PLANTS = `min
 9 large + 20 small + [ 2 p^2 + 2 q^2 ] / 2
st
 demand: p + q = 6
 p - 8 large <= 0
 q - 4 small <= 0
bin
 large small
end`;
// Selling nothing is feasible, but with 2 machines 6 units are sold at 5 each.
const SALES =
  'max\n 5 sold - 4 machines\nst\n sold - 3 machines <= 0\nbounds\n sold <= 7\n machines <= 9\ngeneral\n machines\nend';
const CPLEX = `<?xml version="1.0"?><CPLEXSolutions><CPLEXSolution><header/><variables>
<variable name="large" value="1"/><variable name="small" value="1"/></variables></CPLEXSolution></CPLEXSolutions>`;

async function solved(problem, start, ...flags) {
  const cwd = folderWith({ 'a.lp': problem, 'a.mst': start });
  const { stdout, stderr } = await mbqp(['solve', 'a.lp', '--start', 'a.mst', '--json', ...flags], { cwd });
  const result = JSON.parse(stdout);
  return { ...result, first: result.trace[0].objective, stderr };
}

test.for(['search', 'highs', 'scip', 'gurobi'])(
  'a start of binaries alone is completed for %s',
  async (solver, context) => {
    await needSolver(context, solver);
    expect(await solved(PLANTS, 'large 1\nsmall 1\n', '--solver', solver)).toMatchObject({
      first: expect.closeTo(47, 6),
      objective: expect.closeTo(45, 6),
      status: 'optimal',
    });
  },
);

test.each([
  ["in CPLEX's form", PLANTS, CPLEX, 47],
  ['whose zeros are feasible', SALES, 'machines 2\n', 22],
  ['whose continuous values are out of date', PLANTS, 'large 1\nsmall 1\np 2\nq 2\n', 47],
  ['that leaves a binary open', PLANTS, 'small 1\n', 47],
  ['that is whole, which stays as it is', PLANTS, 'large 1\nsmall 1\np 5\nq 1\n', 55],
])('the first incumbent comes from a start %s', async (_, problem, start, value) => {
  const { trace, stderr } = await solved(problem, start);
  expect(trace.map(({ objective }) => objective)).toContainEqual(expect.closeTo(value, 6));
  if (!start.startsWith('small')) expect(trace[0].objective).toBeCloseTo(value, 6);
  expect(stderr).not.toContain('only a hint');
});

test('a method that fixes variables against the start still ends no worse than it', async () => {
  const result = await solved(PLANTS, 'large 1\nsmall 0\n', '--method', 'relax-search', '--fix-ratio', '1');
  expect([result.first, result.objective]).toEqual([expect.closeTo(45, 6), expect.closeTo(45, 6)]);
});

test('a start that cannot be completed is said to be only a hint, and check says what it lacks', async () => {
  expect((await solved(PLANTS, 'large 0\nsmall 1\n')).stderr).toMatch(/the start is only a hint.*row demand/);
  const cwd = folderWith({ 'a.lp': PLANTS, 'a.mst': 'large 1\nsmall 0\n' });
  expect((await mbqp(['check', 'a.lp', 'a.mst'], { cwd })).stdout).toContain('leaves out 2 continuous variables');
});
