import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { binariesOf } from '../../src/problem/problem.js';
import { minimiseConvex } from '../../src/solvers/convex/minimum.js';
import { completeContinuous } from '../../src/solvers/continuous/complete.js';
import { completed } from '../../src/solvers/rounding/completion.js';
import { effortWithin, withRelaxer } from '../../src/solvers/rounding/relaxer.js';
import { completeGuess } from '../../src/solvers/rounding/repair.js';
import { crowdedLotSizing, lotSizing } from '../support/lot-sizing.js';
import { mixedModel, mixedOptimum, mixedProblem, withBinaries } from '../support/mixed.js';
import { range } from '../support/search.js';
import { solve } from '../support/solvers.js';

const effort = () => effortWithin(new Budget({ iterations: 1 }), 1);

describe('completing a guess', () => {
  const problem = crowdedLotSizing(30, 12, 1);
  const guessOf = (value) => problem.linear.map((_, k) => value(k));
  const random = new Random('guesses');

  test.each([
    ['all ones', () => 1],
    ['all zeros', () => 0],
    ['random chances', () => random.next()],
  ])('makes a solution of %s, which has none as it stands', async (_, value) => {
    const guess = guessOf(value);
    expect(await completeContinuous(problem, guess, new Budget({}))).toBe('infeasible');
    expect(isFeasible(problem, await completeGuess(problem, guess, new Random(0), effort()))).toBe(true);
  });

  test('changes few binaries of a solution that has lost some of its ones', async () => {
    const { x } = await solve('search', problem, { iterations: 20_000 });
    const lost = random.shuffled(binariesOf(problem).filter((k) => x[k] === 1)).slice(0, 5);
    const repaired = await completeGuess(
      problem,
      guessOf((k) => (lost.includes(k) ? 0 : x[k])),
      new Random(0),
      effort(),
    );
    expect(isFeasible(problem, repaired)).toBe(true);
    expect(binariesOf(problem).filter((k) => repaired[k] !== x[k]).length).toBeLessThanOrEqual(15);
  });

  test('is what the search does with a start that is no solution', async () => {
    const { x, objective } = await solve('search', problem, { iterations: 20_000 });
    const start = guessOf((k) => (k === 0 ? 0 : problem.isBinary[k] * x[k]));
    const { incumbents } = await solve('search', problem, { iterations: 1 }, { start });
    expect(incumbents[0].objective).toBeLessThan(1.02 * objective);
  });

  test('gives binaries their best continuous values, or nothing if there are none', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), async (seed) => {
        const model = mixedModel(seed);
        const small = mixedProblem(model).problem;
        const point = small.linear.map((_, k) => (seed >> k) & 1);
        const x = await completed(small, point, effort());
        const best = mixedOptimum(withBinaries(model, point.subarray(0, model.binaries)));
        expect(x === undefined).toBe(best === undefined);
        if (best) best.x.forEach((value, k) => expect(x[model.binaries + k]).toBeCloseTo(value, 6));
      }),
    );
  });

  test('fits a long signal that fades between its spikes, as least squares on each stretch does', async () => {
    const builder = new ProblemBuilder();
    const signal = range(6000).map((step) => 3 * 0.9 ** (step % 120) + 0.3 * random.normal());
    signal.forEach((value, step) => {
      const [level, spike] = ['level', 'spike'].map((name) => builder.addContinuous(`${name}${step}`, 0, Infinity));
      builder.addProduct(level, level, 1);
      builder.addLinear(level, -2 * value);
      const last = step > 0 ? [[level - 3, 0.9]] : [];
      builder.addRow({ name: 'fade', lower: 0, upper: 0 }, [[level, -1], [spike, 1], ...last]);
      builder.addRow({ name: 'link', lower: -Infinity, upper: 0 }, [
        [spike, 1],
        [builder.addBinary(`z${step}`), -10],
      ]);
    });
    const fading = builder.build();
    const x = await completed(
      fading,
      fading.linear.map((_, k) => Number(k % 360 === 2)),
      effort(),
    );
    const norm = range(120).reduce((sum, step) => sum + 0.81 ** step, 0);
    const fitOf = (stretch) => range(120).reduce((sum, step) => sum + signal[120 * stretch + step] * 0.9 ** step, 0);
    expect(objectiveAt(fading, x)).toBeCloseTo(
      range(50).reduce((sum, stretch) => sum - fitOf(stretch) ** 2 / norm, 0),
      4,
    );
  });

  test('on a long chain gives the value that holding each period’s demand from its last setup costs', async () => {
    const { problem: chain } = lotSizing(8000, 1, 0.002);
    const point = chain.linear.map((_, k) => Number(k % 6 === 0));
    const x = await completed(chain, point, effort());
    const expected = range(4000).reduce((sum, pair) => {
      const held = chain.rows.lower[4 * pair + 2];
      return sum + chain.linear[6 * pair] + held + 0.002 * held ** 2;
    }, 0);
    expect(isFeasible(chain, x)).toBe(true);
    expect(objectiveAt(chain, x) / expected).toBeCloseTo(1, 8);
  });
});

test('a relaxation whose factors would be nearly dense goes to the simplex method, which follows new costs', async () => {
  const [random, builder] = [new Random('dense factors'), new ProblemBuilder()];
  for (const k of range(3000)) builder.addLinear(builder.addContinuous(`x${k}`, 0, 1), 1 + random.next());
  for (const row of range(3000))
    builder.addRow(
      { name: 'r', lower: row % 10 ? 0 : 1, upper: Infinity },
      range(5).map(() => [random.below(3000), 1]),
    );
  const problem = builder.build();
  const changed = { ...problem, linear: problem.linear.map(() => 1 + random.next()) };
  const minima = await withRelaxer(problem, effort(), async (relaxer) => [
    await relaxer.minimise(1e-6),
    await relaxer.minimise(1e-6, changed),
  ]);
  [problem, changed].forEach((each, k) => {
    // Only an interior point has levels.
    expect(minima[k].levels).toBeUndefined();
    expect(objectiveAt(each, minima[k].x)).toBeCloseTo(minimiseConvex(each, new Budget({})).bound, 5);
  });
});
