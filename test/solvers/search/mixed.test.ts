import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { isConvex } from '../../../src/problem/convex/convexity.js';
import { dot, objectiveAt } from '../../../src/problem/evaluate.js';
import { withImpliedBounds } from '../../../src/problem/rows/implied-bounds.js';
import { presolve } from '../../../src/problem/presolve/presolve.js';
import { binariesOf } from '../../../src/problem/problem.js';
import { Relaxation } from '../../../src/solvers/convex/relaxation.js';
import { guideOf } from '../../../src/solvers/search/mixed/guide.js';
import { BendersCuts } from '../../../src/solvers/search/mixed/benders-cuts.js';
import { Majorant } from '../../../src/solvers/search/mixed/majorant.js';
import { offerQuickStart } from '../../../src/solvers/search/mixed/quick-start.js';
import { released } from '../../../src/solvers/search/windows/release.js';
import { lotSizing } from '../../support/lot-sizing.js';
import { mixedModel, mixedOptimum, mixedProblem, withBinaries } from '../../support/mixed.js';
import { allPoints } from '../../support/problems.js';
import { alone, contextOf, strategyOf } from '../../support/search.js';
import { solve } from '../../support/solvers.js';

const lp = (text) => parseLp(text, 'a.lp');

/** Sets of 14 items with products between some, and the optimum by trying every partition. */
function partitioning(seed) {
  const random = new Random('partition', seed);
  const items = [...Array(14).keys()];
  const builder = new ProblemBuilder();
  for (const item of items) builder.addRow({ name: `item${item}`, lower: 1, upper: 1 });
  const sets = Array.from({ length: 120 }, (_, set) => {
    const members = random.shuffled(items).slice(0, random.between(2, 4));
    const [cost, rival, product] = [random.between(5, 50), random.below(set), set && random.between(1, 30)];
    builder.addLinear(builder.addBinary(`set${set}`), cost);
    builder.addProduct(set, rival, product);
    for (const item of members) builder.addCoefficient(item, set, 1);
    return { set, members, cost, rival, product };
  });
  const cheapest = (left, chosen) => {
    const costOf = ({ cost, rival, product }) => cost + product * chosen.some(({ set }) => set === rival);
    if (left.length === 0) return chosen.reduce((sum, each) => sum + costOf(each), 0);
    const fitting = sets.filter(({ members }) => members.includes(left[0]) && members.every((k) => left.includes(k)));
    const without = ({ members }) => left.filter((item) => !members.includes(item));
    return Math.min(...fitting.map((each) => cheapest(without(each), [...chosen, each])));
  };
  return { problem: builder.build(), optimum: cheapest(items, []) };
}

describe('on lot sizing beyond enumeration', () => {
  test.each([
    ['diving', 18],
    ['window-search', 60],
    ['window-sweep', 60],
    ['milp-windows', 30],
  ])('%s alone reaches the optimum from a poor start', async (name, periods) => {
    const { problem, optimum } = lotSizing(periods, 1, 0.002);
    const context = contextOf(problem);
    const { log, budget } = context;
    await offerQuickStart(problem, { budget, seed: 0 }, log);
    expect(log.best.objective).toBeGreaterThan(1.2 * optimum);
    const strategy = strategyOf(name, context);
    for (let turn = 0; turn < 20 && log.best.objective > optimum + 1e-6; turn++)
      await strategy.work(new Budget({ iterations: 10_000 }));
    expect(log.best.objective).toBeCloseTo(optimum, 5);
  });

  test('the whole search reaches it, the same way twice', async () => {
    const { problem, optimum } = lotSizing(60, 2);
    const run = () => solve('search', problem, { iterations: 60_000 });
    const [one, other] = [await run(), await run()];
    expect(one.objective).toBeCloseTo(optimum, 5);
    expect(one.incumbents.map(({ x }) => x)).toEqual(other.incumbents.map(({ x }) => x));
  });

  // The continuous part is then concave, and two of these instances have local minima that few runs leave.
  test.each([
    [1, 0],
    [2, 0.01],
    [3, 0.002],
    [4, 0],
  ])('where holding more costs less for each unit, instance %i ends within %f of it', async (seed, gap) => {
    const { problem, optimum } = lotSizing(30, seed, -0.001);
    const { objective } = await solve('search', problem, { iterations: 60_000 });
    expect(objective).toBeGreaterThan(optimum - 1e-4);
    expect(objective).toBeLessThan((1 + gap) * optimum + 1e-4);
  });

  test('highs proves it by outer approximation, and its bound holds when it is cut short', async () => {
    const { problem, optimum } = lotSizing(20, 3, 0.002);
    expect(await solve('highs', problem, { seconds: 60 })).toMatchObject({
      status: 'optimal',
      objective: expect.closeTo(optimum, 2),
    });
    expect((await solve('highs', problem, { iterations: 1 })).bound).toBeLessThanOrEqual(optimum + 1e-6);
  });
});

test.each([1, 2])('a dive on the linearisation solves set partitioning (seed %i)', async (seed) => {
  const { problem, optimum } = partitioning(seed);
  expect((await alone('diving', contextOf(problem), 1, 10_000)).objective).toBe(optimum);
});

test('a majorant is convex, meets the objective at its anchor, and is nowhere below it', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const [a, b, c, d] = [0, 1, 2, 3].map(() => (random.between(-9, 9) + 0.5).toFixed(1).replace(/^\d/, '+$&'));
      const problem = lp(`min\n u + v + w + y + z + [ ${a} u^2 ${b} u * v ${c} v * w ${d} w^2 ] / 2
st\n u - 4 y <= 0\n v + 6 z <= 6\nbounds\n -2 <= w <= 3\nbin\n y z\nend`);
      const draw = () => {
        const [y, z] = [random.below(2), random.below(2)];
        return Float64Array.of(4 * y * random.next(), 6 * (1 - z) * random.next(), 5 * random.next() - 2, y, z);
      };
      const majorant = new Majorant(problem);
      const [anchor, other] = [draw(), draw()];
      const { linear, constant } = majorant.tiltTo(anchor, random);
      const excessAt = (x) => objectiveAt(majorant.problem, x) + dot(linear, x) + constant - objectiveAt(problem, x);
      expect(isConvex(majorant.problem)).toBe(true);
      expect(excessAt(anchor)).toBeCloseTo(0, 8);
      expect(excessAt(other)).toBeGreaterThan(-1e-8);
    }),
  );
});

test('a row that is learned from a choice of binaries forbids that one, and none that has a solution', () => {
  let lessons = 0;
  for (let seed = 0; seed < 25; seed++) {
    const model = mixedModel(seed, 3);
    const problem = withImpliedBounds(mixedProblem(model).problem);
    const binaries = binariesOf(problem);
    const [solver, learned] = [new Relaxation(problem), new BendersCuts(problem, binaries)];
    const choices = [...allPoints(binaries.length)].map((z) => {
      for (const k of binaries) solver.setBinary(k, z[k], z[k]);
      if (solver.solve(new Budget({})) === 'infeasible') learned.learn(solver.contradiction());
      return { z: Float64Array.from(z), hasSolution: mixedOptimum(withBinaries(model, z)) !== undefined };
    });
    const here = choices.find(({ hasSolution }) => hasSolution)?.z;
    if (!here) continue;
    learned.moveTo(here);
    for (const { z, hasSolution } of choices)
      expect(learned.allows(binaries.filter((k) => z[k] !== here[k])), `seed ${seed}`).toBe(hasSolution);
    lessons += choices.filter(({ hasSolution }) => !hasSolution).length;
  }
  expect(lessons).toBeGreaterThan(20);
});

test('a released window holds a one, and the zeros that no other one keeps out', () => {
  const problem = lp('min\n a + b + c + d + e\nst\n a + c + d = 1\n b + d + e = 1\nbin\n a b c d e\nend');
  const namesOf = (size, seed) =>
    [...released(problem, [0, 1], size, new Random(seed))]
      .map((k) => problem.variableNames[k])
      .sort()
      .join('');
  expect(new Set([1, 2, 3, 4, 5, 6].map((seed) => namesOf(1, seed)))).toEqual(new Set(['ac', 'be']));
  expect(namesOf(20, 1)).toBe('abcde');
});

test('presolve replaces a total by what it sums, and keeps its bound', () => {
  const text = 'min\n - 2 t + z\nst\n t - u - v = 0\n u - 3 z <= 0\n v - 4 z <= 0\nbounds\n t <= 5\nbin\n z\nend';
  const { problem, lift } = presolve(lp(text));
  expect(problem.variableNames).toEqual(['z', 'u', 'v']);
  expect([...problem.linear]).toEqual([1, -2, -2]);
  expect(problem.rows.upper[0]).toBe(5);
  expect([...lift(Float64Array.of(1, 3, 2))]).toEqual([5, 1, 3, 2]);
});

test('products too faint to steer by are left out of the guide, and others are linearised', () => {
  const model = (product) =>
    lp(`min\n 1e7 a + 1e7 b + 1e7 c + u + [ ${2 * product} a * b - ${2 * product} a * c + ${product} b * c ] / 2
st\n a + b + c >= 2\n u - a >= 0\nbin\n a b c\nend`);
  expect(guideOf(model(1e5)).linear.length).toBeGreaterThan(4);
  expect(guideOf(model(2)).linear.length).toBe(4);
});
