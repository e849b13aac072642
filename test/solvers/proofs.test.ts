import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { parseLp } from '../../src/formats/lp/reader.js';
import { objectiveTermsAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { UnsupportedProblem } from '../../src/problem/unsupported.js';
import { SOLVER_NAMES, SOLVERS } from '../../src/solvers/registry.js';
import { awkwardModel, problemOf } from '../support/awkward.js';
import { decimalSum, exactOptimum } from '../support/exact.js';
import { integerModel } from '../support/integer-models.js';
import { needSolver, solve } from '../support/solvers.js';

const lp = (text) => parseLp(text, 'a.lp');
const range = (count) => [...Array(count).keys()];
const limitsOf = (name) => (name === 'search' ? { iterations: 8000 } : { iterations: 200, seconds: 20 });

/** By kind: the share of the models that must get a proof, and how far above the optimum one may be called optimal. */
const KINDS = {
  balance: [0.7, () => 0],
  mixedBalance: [1, () => 1e-5],
  nearTies: [1, () => 0],
  mixedNearTies: [1, () => 1e-3],
  valley: [0.3, (optimum) => 1e-5 * Math.abs(optimum)],
  wide: [0.7, (optimum) => 1e-5 * Math.abs(optimum)],
  thinMargin: [0.7, () => 1e-3],
  farTarget: [0.7, () => 1e-3],
  cancelling: [1, (optimum) => 1e-6 * Math.abs(optimum) + 1e-9],
  spread: [0.5, (optimum) => 1e-5 * Math.abs(optimum) + 1e-12],
};

/** The same for models with integers. The share is for solvers that take them as they are. */
const INTEGER_KINDS = {
  indefinite: [1, () => 0],
  mixed: [1, (optimum) => 1e-5 * (1 + Math.abs(optimum))],
  far: [1, () => 1e-6],
  aroundZero: [0.7, () => 1e-6],
  open: [1, () => 0],
  large: [0, () => 0],
  bigM: [0.3, (optimum) => 1e-5 * optimum],
  balance: [1, () => 0],
};

/** Whether the solver proved anything. What it claims must agree with exact arithmetic. */
async function expectTrueClaims(name, model, excessOf, label) {
  const problem = problemOf(model);
  const outcome = await solve(name, problem, limitsOf(name)).catch((error) => {
    if (!(error instanceof UnsupportedProblem)) throw error;
    return { status: 'unknown' };
  });
  const { status, x, objective, bound } = outcome;
  const optimum = exactOptimum(model);
  if (status === 'infeasible') expect(optimum, label).toBe(Infinity);
  else if (status === 'unbounded') expect(optimum, label).toBe(-Infinity);
  else if (bound !== undefined) {
    expect(optimum, label).toBeGreaterThan(-Infinity);
    const rounding = x ? 2 * Number.EPSILON * objectiveTermsAt(problem, x) : 0;
    expect(status === 'optimal' ? objective : bound, label).toBeLessThanOrEqual(optimum + excessOf(optimum) + rounding);
  }
  return status !== 'feasible' && status !== 'unknown';
}

test('the exact optimum is that of some models worked out by hand', () => {
  const real = (cost, upper) => ({ binary: false, lower: 0, upper, cost });
  const row = (a, lower, upper) => ({ a, lower, upper });
  const optimumOf = (upper, products, ...rows) =>
    exactOptimum({ variables: [real(-1, upper), real(0, upper)], products, rows });
  expect(optimumOf(Infinity, [[0, 0, 0.1]])).toBe(-2.5);
  expect(optimumOf(Infinity, [[0, 1, -1]], row([1, 1], -Infinity, 3))).toBe(-4);
  expect(optimumOf(Infinity, [], row([1, -1], 0.3, 0.3))).toBe(-Infinity);
  expect(optimumOf(1, [], row([0.1, 0.2], 0.3, Infinity))).toBe(-1);
  expect(optimumOf(1, [], row([0.1, 0.2], 0.30000000000001, Infinity))).toBe(Infinity);
});

describe.each(SOLVER_NAMES)('%s', (name) => {
  beforeEach((context) => needSolver(context, name));
  const count = SOLVERS[name].isProgram ? 3 : 16;

  test.each(Object.entries(KINDS))('claims only what is true of %s', async (kind, [share, excessOf]) => {
    let proofs = 0;
    for (const seed of range(count))
      if (await expectTrueClaims(name, awkwardModel(kind, seed), excessOf, `seed ${seed}`)) proofs++;
    expect(proofs).toBeGreaterThanOrEqual(Math.floor(share * count));
  });

  test.each(Object.entries(INTEGER_KINDS))(
    'claims only what is true of integers: %s',
    async (kind, [share, excessOf]) => {
      const seeds = range(Math.ceil(count / 2));
      let proofs = 0;
      for (const seed of seeds)
        if (await expectTrueClaims(name, integerModel(kind, seed), excessOf, `seed ${seed}`)) proofs++;
      const isTooWideForBits = name === 'search' && ['aroundZero', 'open', 'bigM'].includes(kind);
      expect(proofs).toBeGreaterThanOrEqual(isTooWideForBits ? 0 : Math.floor(share * seeds.length));
    },
  );

  test.each([
    ["a big M that makes a binary's tolerance a whole step of an integer", 'bigM', [53, 256]],
    ['integers of ten digits in a row of decimals', 'large', [19, 27]],
  ])('is right about %s', async (_, kind, seeds) => {
    for (const seed of seeds)
      await expectTrueClaims(name, integerModel(kind, seed), INTEGER_KINDS[kind][1], `seed ${seed}`);
  });

  test.each([
    '456000 n + 689000 m = 76509795000\n 325000 n + 474000 m = 53694113000',
    '0.00332322496 n - 0.00629785651 m = -508.81075584031',
    '29830000 n - 82700000 m = -854225250000\n n >= 0',
  ])('does not call wide integers infeasible that meet %j', async (rows) => {
    // They are met at n = 93767, m = 48987; at n = 11306, m = 86757; and at n = 36495, m = 23493.
    const problem = lp(`min\n - n\nst\n ${rows}\nbounds\n -1e5 <= n <= 1e5\n -1e5 <= m <= 1e5\ngen\n n m\nend`);
    const { status } = await solve(name, problem, limitsOf(name)).catch((error) => ({ status: error.name }));
    expect(['optimal', 'feasible', 'unknown', 'UnsupportedProblem']).toContain(status);
  });

  test.each([
    ['a balance that a small coefficient magnifies', 'mixedBalance', [71, 229, 283, 469, 654, 682]],
    ['a valley that curves down by a billionth', 'valley', [9, 65, 147]],
    ['an unbounded block beside a far larger one', 'wide', [26, 58]],
    ['a bound above the best solution', 'wide', [313, 341]],
  ])('is right about %s', async (_, kind, seeds) => {
    for (const seed of seeds) {
      const isProved = await expectTrueClaims(name, awkwardModel(kind, seed), KINDS[kind][1], `seed ${seed}`);
      if (kind === 'wide') expect(isProved, `seed ${seed}`).toBe(true);
    }
  });

  test('tells whole costs apart among more binaries than it would enumerate', async () => {
    // One of each pair is needed. The dearer one comes first in every other pair, and costs 1 more.
    const costs = range(30).map((k) => 1e10 * (3 + (k >> 1)) + Number(k % 4 === 0 || k % 4 === 3));
    const variables = costs.map((cost) => ({ binary: true, lower: 0, upper: 1, cost }));
    const rows = range(15).map((pair) => ({ a: costs.map((_, k) => Number(k >> 1 === pair)), lower: 1, upper: 2 }));
    const limits = name === 'search' ? { iterations: 1e6 } : { seconds: 60 };
    expect(await solve(name, problemOf({ variables, products: [], rows }), limits)).toMatchObject({
      status: 'optimal',
      objective: 1e10 * range(15).reduce((sum, pair) => sum + 3 + pair, 0),
    });
  });
});

describe('a planted balance of amounts in cents', () => {
  const planted = (least, most) =>
    fc.record({
      size: fc.integer({ min: -6, max: 12 }),
      items: fc.array(fc.tuple(fc.integer({ min: 1e8, max: 1e9 }), fc.boolean(), fc.integer({ min: -9, max: 9 })), {
        minLength: least,
        maxLength: most,
      }),
    });
  const modelOf = ({ size, items }) => {
    const a = items.map(([digits], k) => (k % 3 === 2 ? -1 : 1) * Number(`${digits}e${size - 9}`));
    const x = items.map(([, isChosen]) => Number(isChosen));
    const side = decimalSum(a, x);
    const variables = items.map(([, , cost]) => ({ binary: true, lower: 0, upper: 1, cost }));
    const value = items.reduce((sum, [, , cost], k) => sum + cost * x[k], 0);
    return { model: { variables, products: [], rows: [{ a, lower: side, upper: side }] }, x, value };
  };

  test.each([
    ['is solved at once with 16 binaries', 16, 16, 1, 1],
    ['is solved with up to 30', 17, 30, 3e5, 1],
    ['is solved on threads', 20, 20, 3e5, 2],
  ])('%s', async (_, least, most, iterations, threads) => {
    const property = fc.asyncProperty(planted(least, most), async (draw) => {
      const { model, x, value } = modelOf(draw);
      const problem = problemOf(model);
      expect(isFeasible(problem, Float64Array.from(x))).toBe(true);
      const { status, objective } = await solve('search', problem, { iterations }, { threads });
      expect(status).toBe('optimal');
      expect(objective).toBeLessThanOrEqual(value);
    });
    await fc.assert(property, { numRuns: threads > 1 ? 2 : 20 });
  });

  test('is met as two inequalities, and with a slack of a cent', async () => {
    const [draw] = fc.sample(planted(34, 34), { seed: 2, numRuns: 1, unbiased: true });
    const { model, value } = modelOf({ ...draw, size: 7 });
    const [{ a, lower: side }] = model.rows;
    const rows = [
      { a, lower: -Infinity, upper: side + 0.005 },
      { a: a.map((each) => -each), lower: -Infinity, upper: 0.005 - side },
    ];
    const paired = await solve('search', problemOf({ ...model, rows }), { iterations: 1e5 });
    expect(paired.status).toBe('optimal');
    expect(paired.objective).toBeLessThanOrEqual(value);
    const variables = [...model.variables, { binary: false, lower: -0.01, upper: 0.01, cost: 1 }];
    const slack = problemOf({ variables, products: [], rows: [{ a: [...a, 1], lower: side, upper: side }] });
    expect((await solve('search', slack, { iterations: 1e4 })).status).toBe('feasible');
  });

  test('is improved on with 60 binaries, and is met beside a continuous variable', async () => {
    const [draw] = fc.sample(planted(60, 60), { seed: 1, numRuns: 1, unbiased: true });
    const { model, value } = modelOf({ ...draw, size: 7 });
    const mixed = {
      variables: [...model.variables, { binary: false, lower: 0, upper: 4, cost: -2 }],
      products: [[60, 60, 1]],
      rows: model.rows,
    };
    expect((await solve('search', problemOf(model), { iterations: 1e5 })).objective).toBeLessThan(value - 10);
    expect((await solve('search', problemOf(mixed), { iterations: 1e4 })).status).toBe('feasible');
  });
});

test("a cutoff of the user's does not make a problem infeasible", async () => {
  const problem = problemOf(awkwardModel('balance', 3, 20));
  const rows = { ...problem.rows, upper: problem.rows.upper.map(() => Infinity) };
  const settings = { parameters: { objective_bound: -1e6 } };
  expect((await solve('highs', { ...problem, rows }, { seconds: 60 }, {}, settings)).status).toBe('optimal');
});

test('a descent goes on without a linear program that HiGHS cannot solve', async () => {
  await expectTrueClaims('search', awkwardModel('spread', 10290), KINDS.spread[1]);
});

test('a side in decimals is met, though its rounding exceeds the tolerance of its row', () => {
  const problem = lp(
    'min\n u\nst\n -0.2 u - 700000000 a + 0.623 b >= -699999999.377\n 9e7 u - 5 b <= 0\nbin\n a b\nend',
  );
  expect(isFeasible(problem, Float64Array.of(0, 1, 1))).toBe(true);
});

test('a matrix of low rank in rounded decimals is still proved convex over a short range', async () => {
  // (u + v/3 − w/7)² to 11 digits. It is 0 at v = 0.3 and w = 0.7, where the costs are least too.
  const square =
    'u^2 + 0.11111111111 v^2 + 0.020408163265 w^2 + 0.66666666667 u*v - 0.28571428571 u*w - 0.095238095238 v*w';
  const problem = lp(`min\n 0.5 u + 0.005 v + 0.005 w + [ ${square} ] / 2\nst\n u + v + w = 1\nend`);
  expect(await solve('search', problem)).toMatchObject({ status: 'optimal', objective: expect.closeTo(0.005, 9) });
});

test('the search leaves a saddle, with binaries and without', async () => {
  for (const seed of range(30)) {
    const model = awkwardModel('saddle', seed);
    const { objective } = await solve('search', problemOf(model), { iterations: 20_000 });
    expect(objective, `seed ${seed}`).toBeLessThan(exactOptimum(model) + 1e-3);
  }
});
