import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { formatLp } from '../../../src/formats/lp/writer.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { isConvex } from '../../../src/problem/convex/convexity.js';
import { switchedSquaresOf, withTangents } from '../../../src/problem/convex/perspective.js';
import { folderWith, mbqp, mbqpJson } from '../../support/environment.js';
import { lotSizing } from '../../support/lot-sizing.js';
import { mixedModel, mixedOptimum, mixedProblem } from '../../support/mixed.js';
import { range } from '../../support/search.js';
import { solve } from '../../support/solvers.js';

const relaxed = (problem, threads) =>
  solve('search', problem, { iterations: 1000 }, { threads }, { parameters: { strategies: 'relaxation' } });

/** A dense covariance of two factors and a part of each asset's own, and few assets that may be held. */
function portfolio(assets, held, seed) {
  const [random, builder] = [new Random('portfolio', seed), new ProblemBuilder()];
  const own = range(assets).map(() => 1 + 9 * random.next());
  const loadings = own.map(() => [random.normal(), random.normal()]);
  for (const k of range(assets)) builder.addProduct(builder.addContinuous(`x${k}`, 0, 1), k, own[k]);
  for (const i of range(assets))
    for (const j of range(assets))
      builder.addProduct(i, j, loadings[i][0] * loadings[j][0] + loadings[i][1] * loadings[j][1]);
  for (const k of range(assets))
    builder.addRow({ name: 'link', lower: -Infinity, upper: 0 }, [
      [k, 1],
      [builder.addBinary(`z${k}`), -1],
    ]);
  builder.addRow(
    { name: 'budget', lower: 1, upper: 1 },
    range(assets).map((k) => [k, 1]),
  );
  builder.addRow(
    { name: 'count', lower: -Infinity, upper: held },
    range(assets).map((k) => [assets + k, 1]),
  );
  return { problem: builder.build(), own };
}

test('the bound is never above the optimum that enumeration finds, under any M and in any units', async () => {
  let bounded = 0;
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const random = new Random('units', seed);
      const factor = () => 10 ** random.between(-6, 6);
      const [model, objective] = [mixedModel(seed, 10 ** (1 + (seed % 9))), factor()];
      const best = mixedOptimum(model);
      const { bound } = await relaxed(mixedProblem(model, { objective, row: factor, column: factor }).problem);
      fc.pre(best !== undefined && bound !== undefined);
      bounded++;
      expect(bound / objective).toBeLessThan(best.value + 1e-6);
    }),
    { numRuns: 150, maxSkipsPerRun: 1 },
  );
  expect(bounded).toBe(150);
});

test('it is that of the perspective', async () => {
  // The first site is cheapest. Under the perspective, 4a + u²/a is least at a = u/2, where each unit costs 4.
  const text = `min\n 4 a + 4 b + 4 c + [ 2 u^2 + 4 v^2 + 6 w^2 ] / 2
st\n u + v + w = 1.5\n u - 50 a <= 0\n v - 50 b <= 0\n w - 50 c <= 0\nbounds\n u free\n v free\n w free\nbin\n a b c\nend`;
  const free = parseLp(text.replace('\nbounds', '\n u + 50 a >= 0\n v + 50 b >= 0\n w + 50 c >= 0\nbounds'), 'a.lp');
  expect((await relaxed(free)).bound).toBeCloseTo(6, 6);
});

test('most of what is each asset’s own is taken out of a covariance, and the rest stays convex', () => {
  const { problem, own } = portfolio(60, 5, 1);
  const squares = switchedSquaresOf(problem);
  expect(squares.length).toBe(60);
  for (const { variable, weight } of squares) expect(weight / own[variable]).toBeGreaterThan(0.6);
  expect(isConvex(withTangents(problem, new Float64Array(60)))).toBe(true);
});

test.each([1, 2, 3])('that brings the bound of portfolio %i near its proven optimum', async (seed) => {
  const { problem } = portfolio(16, 3, seed);
  const [{ bound }, { status, objective }] = [await relaxed(problem), await solve('search', problem, { seconds: 60 })];
  expect(status).toBe('optimal');
  expect(bound).toBeLessThanOrEqual(objective);
  expect(bound).toBeGreaterThan(0.7 * objective);
});

test('a binary problem has one if it is convex, and threads pass it on', async () => {
  const cycle = (product) => {
    const builder = new ProblemBuilder();
    for (const k of range(50)) builder.addLinear(builder.addBinary(`x${k}`), 1);
    for (const k of range(50))
      builder.addRow(
        { name: 'edge', lower: 1, upper: Infinity },
        [0, 1, 2].map((step) => [(k + step) % 50, 1]),
      );
    builder.addProduct(0, 7, product);
    return builder.build();
  };
  expect((await relaxed(cycle(0), 2)).bound).toBeCloseTo(50 / 3, 6);
  expect((await relaxed(cycle(5))).bound).toBeUndefined();
});

test('the command shows the bound and the gap, in the sense of the problem', async () => {
  const { problem, optimum } = lotSizing(80, 1);
  const cwd = folderWith({ 'min.lp': formatLp(problem), 'max.lp': formatLp({ ...problem, sense: 'max' }) });
  const args = (file) => ['solve', file, '--iterations', '5000'];
  const [low, high] = [await mbqpJson(args('min.lp'), { cwd }), await mbqpJson(args('max.lp'), { cwd })];
  expect(low.bound).toBeLessThan(optimum);
  expect(low.gap).toBeCloseTo(1 - low.bound / low.objective, 12);
  expect([high.bound, high.gap]).toEqual([-low.bound, low.gap]);
  expect((await mbqp(args('min.lp'), { cwd })).stdout).toContain(
    `bound ${low.bound}, gap ${Number((100 * low.gap).toPrecision(3))}%`,
  );
});
