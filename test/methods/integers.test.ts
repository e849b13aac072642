import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { checkSolution } from '../../src/formats/solution-check.js';
import { parseSolution } from '../../src/formats/solution-file.js';
import { collectPool } from '../../src/methods/collection/solver-pool.js';
import { handOver } from '../../src/methods/command/hand-over.js';
import { overBits } from '../../src/methods/over-bits.js';
import { BASELINE_NAMES } from '../../src/methods/registry.js';
import { solve } from '../../src/methods/solve.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { IncumbentLog } from '../../src/problem/incumbents.js';
import { UnsupportedProblem } from '../../src/problem/unsupported.js';
import { loadSolver } from '../../src/solvers/registry.js';
import { INTEGER_LP } from '../support/format-samples.js';
import { needSolver } from '../support/solvers.js';

const lp = (text) => parseLp(text, 'a.lp');
const run = (problem, settings) =>
  solve(problem, { solver: 'search', seed: 0, limits: { iterations: 500 }, ...settings });
const bestOf = ({ incumbents }) => [...incumbents.at(-1).x];

/** Neither integer has an upper bound. The least of 7n + 9m with 3n + 4m ≥ 1000001 is at n = 3, m = 249998. */
const WIDE = 'min\n 7 n + 9 m\nst\n 3 n + 4 m >= 1000001\ngen\n n m\nend';

test.each(BASELINE_NAMES)('%s gives solutions in the integers', async (method) => {
  const problem = lp(
    'min\n -7 n + 4 m - a + [ n ^ 2 + m ^ 2 ]\nbounds\n n <= 9\n -5 <= m <= 5\ngen\n n m\nbin\n a\nend',
  );
  const { incumbents } = await run(problem, { method });
  expect(incumbents.length).toBeGreaterThan(0);
  for (const { x, objective } of incumbents) {
    expect(x).toHaveLength(3);
    expect(checkSolution(problem, { x })).toMatchObject({ objective, violations: [] });
  }
});

test.each([[{ threads: 2 }], [{ solver: 'highs', method: 'relax-search' }], [{ solver: 'highs', method: 'rens' }]])(
  'with %j, an integer that is too wide for bits is refused',
  (settings) => expect(run(lp(WIDE), settings)).rejects.toThrow(UnsupportedProblem),
);

describe.each(['highs', 'scip', 'gurobi'])('%s', (solver) => {
  test('takes integers that have no bound, and tells when they make a problem unbounded', async (context) => {
    await needSolver(context, solver);
    const small = await run(lp(WIDE.replace('1000001', '1001')), { solver });
    expect([small.status, bestOf(small)]).toEqual(['optimal', [3, 248]]);
    const endless = lp('max\n n\nst\n 2 n - 3 m = 1\ngen\n n m\nend');
    expect((await run(endless, { solver })).status).toBe('unbounded');
  });
});

test.each([
  ['as it is', 'n 7\nm 300000', [7, 300000]],
  ['with the integer that it leaves out filled in', 'n 3', [3, 249998]],
])('a start of wide integers is taken %s', async (_, text, first) => {
  const problem = lp(WIDE);
  const { incumbents } = await run(problem, { solver: 'highs', start: parseSolution(text, 'a.sol', problem) });
  expect([...incumbents[0].x]).toEqual(first);
});

test("a method's proof on bits stands unless their terms are so large that they hide its gap", async () => {
  const claimsStart = overBits(async (problem, _, { budget, start, onIncumbent }) => {
    const log = new IncumbentLog(problem, budget, onIncumbent);
    log.offer(start);
    return log.outcome({ proof: 'optimal' });
  });
  const statusFrom = async (least) => {
    const problem = lp(`min\n 0.01 n + [ 1000000 n ^ 2 ]\nbounds\n ${least} <= n <= 9\ngen\n n\nend`);
    return (
      await claimsStart(
        problem,
        { solver: await loadSolver('search') },
        { budget: new Budget({}), seed: 0, start: Float64Array.of(0) },
      )
    ).status;
  };
  expect([await statusFrom(-9), await statusFrom(-30000)]).toEqual(['optimal', 'feasible']);
});

test('a method that hands the whole problem on gives a complete solver the integers', async () => {
  const lines = [];
  const solver = await loadSolver('highs', { onLog: (line) => lines.push(line) });
  const handsOn = overBits((problem, settings, request) => settings.solver.solve(problem, request));
  const problem = lp('min\n 7 n + 9 m\nst\n 3 n + 4 m >= 1001\nbounds\n n <= 999\n m <= 999\ngen\n n m\nend');
  const outcome = await handsOn(problem, { solver }, { budget: new Budget({ iterations: 500 }), seed: 0 });
  expect([outcome.status, bestOf(outcome)]).toEqual(['optimal', [3, 248]]);
  expect(lines.join('\n')).toMatch(/ 2 cols; .* \(0 binary\)/);
});

test('samples hold the solutions of the integers as bits, with their objectives', async () => {
  const request = { budget: new Budget({ iterations: 500 }), seed: 0 };
  const { problem, positives } = await collectPool(lp(INTEGER_LP), await loadSolver('highs'), 3, request);
  expect(problem.variableNames).toEqual(['a', 'n.bit0', 'n.bit1', 'n.bit2', 'n.bit3', 'y']);
  expect(positives[0].objective).toBeCloseTo(-12, 6);
  for (const { x, objective } of positives) expect(objectiveAt(problem, x)).toBeCloseTo(objective, 9);
});

test("a user's command gets the integers, or their bits in JSON", () => {
  expect(lp(handOver(lp(WIDE), 'lp').text)).toMatchObject({
    variableNames: ['n', 'm'],
    isInteger: Uint8Array.of(1, 1),
  });
  const { text, lift } = handOver(lp(INTEGER_LP), 'json');
  expect(JSON.parse(text).variables.map(({ binary }) => binary)).toEqual([true, true, true, true, true, false]);
  expect([...lift(Float64Array.of(1, 1, 0, 1, 0, 0.5))]).toEqual([1, 3, 0.5]);
});
