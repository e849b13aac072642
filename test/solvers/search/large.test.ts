import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { formatLp } from '../../../src/formats/lp/writer.js';
import { SolveProgress } from '../../../src/library/solve-progress.js';
import { columnsOf, neighboursOf } from '../../../src/problem/algebra/sparse.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { objectiveAt } from '../../../src/problem/evaluate.js';
import { isFeasible } from '../../../src/problem/feasibility.js';
import { valuesAt } from '../../../src/problem/restrict.js';
import { MovingPoint } from '../../../src/solvers/search/windows/cut-out.js';
import { Regions } from '../../../src/solvers/search/windows/regions.js';
import { folderWith, mbqp } from '../../support/environment.js';
import { crowdedLotSizing, lotSizing } from '../../support/lot-sizing.js';
import { mixedModel, mixedOptimum, mixedProblem } from '../../support/mixed.js';
import { contextOf, range, strategyOf } from '../../support/search.js';
import { solve } from '../../support/solvers.js';

const by = (strategies, problem, iterations) =>
  solve('search', problem, { iterations }, {}, { parameters: { strategies } });

function pointIn(problem, x) {
  const point = new MovingPoint(problem, columnsOf(problem), neighboursOf(problem));
  point.moveTo(x);
  return point;
}

test('a move within a window changes its objective and feasibility as it does those of the whole', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const [random, model] = [new Random(seed), mixedModel(seed)];
      const best = mixedOptimum(model);
      fc.pre(best !== undefined);
      const { problem } = mixedProblem(model);
      const x = Float64Array.from(best.x);
      const window = random.shuffled(range(model.n)).slice(0, random.between(1, model.n));
      const values = Float64Array.from(window, (k) =>
        problem.isBinary[k] ? random.below(2) : 3 * random.below(2) * random.next(),
      );
      const point = pointIn(problem, x);
      const part = point.cutOut(window);
      point.set(window, values);
      expect(objectiveAt(part, values) - objectiveAt(part, valuesAt(x, window))).toBeCloseTo(
        objectiveAt(problem, point.x) - best.value,
        9,
      );
      expect(isFeasible(part, values)).toBe(isFeasible(problem, point.x));
    }),
  );
});

test('a window is no larger in a problem that is twenty times as large, though long rows link all of it', async () => {
  const largestIn = async (items) => {
    const problem = crowdedLotSizing(items, 12, 1);
    const { x } = await by('reweighting', problem, 1);
    const point = pointIn(problem, x);
    const regions = new Regions(contextOf(problem), point);
    const sizes = range(100).map(
      (k) => point.cutOut(regions.grow(3 * k, 10, { links: 0.3, margin: 12 })).rows.index.length,
    );
    return Math.max(...sizes);
  };
  expect(await largestIn(400)).toBeLessThan(1.5 * (await largestIn(20)));
});

test('a chain of 4000 periods ends within 0.5% of the optimum that Wagner and Whitin’s recursion gives', async () => {
  const { problem, optimum } = lotSizing(4000, 1, 0.002);
  const { objective, bound } = await solve('search', problem, { iterations: 500_000 });
  expect(objective).toBeGreaterThan(optimum - 1e-3);
  expect(objective).toBeLessThan(1.005 * optimum);
  expect(bound).toBeLessThan(optimum);
});

test('reweighting alone finds the outliers among 1000 points, though they pull the fit their way', async () => {
  const [random, builder] = [new Random('outliers'), new ProblemBuilder()];
  const slope = builder.addContinuous('slope', -Infinity, Infinity);
  const count = builder.addRow({ name: 'count', lower: -Infinity, upper: 150 });
  const dropped = range(1000).map((point) => {
    const isBad = point % 8 === 0;
    const x = random.normal() + 3 * isBad;
    const y = 2 * x + random.normal() + 15 * isBad;
    const [error, isDropped] = [builder.addContinuous(`e${point}`, 0, Infinity), builder.addBinary(`z${point}`)];
    builder.addProduct(error, error, 1);
    builder.addCoefficient(count, isDropped, 1);
    for (const sign of [1, -1])
      builder.addRow({ name: 'fit', lower: sign * y, upper: Infinity }, [
        [slope, sign * x],
        [error, 1],
        [isDropped, 100],
      ]);
    return isDropped;
  });
  const { x } = await by('reweighting', builder.build(), 1);
  expect(x[slope]).toBeCloseTo(2, 0.7);
  expect(dropped.filter((variable, point) => point % 8 === 0 && x[variable] === 0)).toEqual([]);
});

test('a solve that is too long for a turn goes on in the next, and takes no more than its share', async () => {
  const { problem } = lotSizing(20_000, 1, 0.002);
  const x = problem.linear.map((_, k) => [1, problem.rows.lower[(2 * (k - 1)) / 3], 0][k % 3]);
  const context = contextOf(problem, x);
  const { iterations } = await strategyOf('window-search', context).work(new Budget({ iterations: 1e9 }));
  expect(iterations).toBeLessThan(200_000);
  expect(context.log.best.x).toEqual(x);
});

test.each([
  [true, 4],
  [false, undefined],
])(
  'a solve that is cut short keeps its trace and strategies, and its bound if that is trusted (%s)',
  (isTrusted, bound) => {
    const progress = new SolveProgress(isTrusted);
    for (const objective of [9, 7]) {
      progress.addIncumbent({ x: Float64Array.of(objective), objective, time: 0 });
      progress.addTurn({ name: 'diving', seconds: 1, improvements: 1, objective, bound: objective - 5 });
    }
    const { incumbents, ...rest } = progress.outcome();
    expect(rest).toMatchObject({
      status: 'feasible',
      bound,
      strategies: [{ name: 'diving', seconds: 2, improvements: 2 }],
    });
    expect([incumbents.map(({ objective }) => objective), [...incumbents[1].x]]).toEqual([[9, 7], [7]]);
  },
);

test('a problem that is too large for the memory gets one line that says what to do', async () => {
  const cwd = folderWith({
    'a.lp': formatLp(lotSizing(1, 1).problem).replace(
      /^Bounds/m,
      `${range(2e5)
        .map((k) => ` v${k} + w${k} >= 1`)
        .join('\n')}\nBounds`,
    ),
  });
  const { exitCode, stderr } = await mbqp(['solve', 'a.lp'], { cwd, env: { NODE_OPTIONS: '--max-old-space-size=64' } });
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/^[^\n]*too large for the 64 MB of memory[^\n]*--max-old-space-size=256$/);
});
