import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { formatLp } from '../../../src/formats/lp/writer.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { objectiveAt } from '../../../src/problem/evaluate.js';
import { isFeasible } from '../../../src/problem/feasibility.js';
import { centreOf, inSense } from '../../../src/problem/problem.js';
import { substituted } from '../../../src/problem/presolve/substitution.js';
import { InteriorPoint } from '../../../src/solvers/convex/interior-point.js';
import { minimiseConvex } from '../../../src/solvers/convex/minimum.js';
import { ContinuousState } from '../../../src/solvers/search/mixed/continuous-state.js';
import { recombine } from '../../../src/solvers/search/recombination.js';
import { folderWith, mbqp, mbqpJson, needShell } from '../../support/environment.js';
import {
  allPoints,
  bruteForce,
  denseModel,
  denseModels,
  familyInstance,
  meetsRows,
  problemOf,
} from '../../support/problems.js';
import { alone, contextOf, strategyOf } from '../../support/search.js';
import { solve } from '../../support/solvers.js';
import { STRUCTURED } from '../../support/structured.js';

describe('each strategy alone', () => {
  test.each(['vector-tabu', 'tabu'])(
    '%s reaches the optimum that enumeration finds, and values it rightly',
    async (name) => {
      await fc.assert(
        fc.asyncProperty(denseModels(12), async (model) => {
          const { objective, claimed } = await alone(name, contextOf(problemOf(model)), 1, 10_000);
          expect(objective).toBe(bruteForce(model));
          expect(claimed + 0).toBe(objective === undefined ? Infinity : inSense(model.sense, objective));
        }),
      );
    },
  );

  test('the vectorised search handles sparse storage and fractions', async () => {
    const { problem, optimum } = STRUCTURED.chain();
    expect((await alone('vector-tabu', contextOf(problem), 1, 50_000)).objective).toBeCloseTo(optimum, 9);
  });

  test.each(['assignment', 'capacities', 'conflicts', 'flow'])(
    'annealing over chains solves a problem of %s',
    async (name) => {
      const { problem, optimum, worst } = STRUCTURED[name]();
      expect((await alone('annealing', contextOf(problem, worst), 10, 1000)).objective).toBe(optimum);
    },
  );

  test('annealing over chains values what it reaches rightly, under any rows', async () => {
    await fc.assert(
      fc.asyncProperty(denseModels(10), async (model) => {
        const start = [...allPoints(model.n)].find((x) => meetsRows(model, x));
        fc.pre(start !== undefined);
        const context = contextOf(problemOf(model), start);
        const annealing = strategyOf('annealing', context);
        const { reached } = annealing.work(new Budget({ iterations: 300 }));
        expect(annealing.kernel.bestObjective + 0).toBe(reached + 0);
      }),
    );
  });

  test('HiGHS finds a first solution, and in windows the optimum', async () => {
    const { problem, optimum } = STRUCTURED.flow();
    const context = contextOf(problem);
    expect((await alone('first-solution', context, 1, 1)).objective).not.toBe(optimum);
    expect((await alone('milp-windows', context, 12, 1)).objective).toBe(optimum);
  });

  test.each(['facilities', 'linearFacilities'])('the mixed search solves %s', async (name) => {
    const { problem, optimum } = STRUCTURED[name]();
    expect((await alone('mixed-tabu', contextOf(problem), 2, 500)).objective).toBeCloseTo(optimum, 5);
  });
});

describe('the whole search', () => {
  test.each(Object.keys(STRUCTURED))('solves %s, the same way twice', async (name) => {
    const { problem, optimum } = STRUCTURED[name]();
    const run = () => solve('search', problem, { iterations: name.endsWith('acilities') ? 1000 : 30_000 });
    const [one, other] = [await run(), await run()];
    expect(one.objective).toBeCloseTo(optimum, 5);
    expect(one.incumbents.map(({ x }) => x)).toEqual(other.incumbents.map(({ x }) => x));
  });

  test('says infeasible only once HiGHS has proved it', async () => {
    const model = { ...denseModel(1, 30), rows: [{ a: Array(30).fill(2), lower: 7, upper: 7 }] };
    expect((await solve('search', problemOf(model), { iterations: 100 })).status).toBe('unknown');
    expect((await solve('search', problemOf(model), { iterations: 200_000 })).status).toBe('infeasible');
  });

  test.each(['start', 'probabilities'])('goes on from its %s', async (hint) => {
    const problem = familyInstance('cbqp', 300);
    const good = await solve('search', problem, { iterations: 20_000 });
    // One item too many, so the hint itself is no solution.
    const near = good.x.with(good.x.indexOf(0), 1).map((value) => (hint === 'start' ? value : 0.1 + 0.8 * value));
    expect((await solve('search', problem, { iterations: 2 }, { [hint]: near })).objective).toBeLessThanOrEqual(
      good.objective,
    );
    expect((await solve('search', problem, { iterations: 2 })).objective).toBeGreaterThan(good.objective);
  });

  test('on several threads repeats exactly, and is never worse than on one', async () => {
    const run = async (threads, seed) =>
      (await solve('search', familyInstance('qmkp', 300), { iterations: 150 }, { threads, seed })).objective;
    const gains = [];
    for (const seed of [1, 2, 3]) gains.push((await run(1, seed)) - (await run(3, seed)));
    expect(Math.min(...gains)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...gains)).toBeGreaterThan(0);
    expect(await run(3, 1)).toBe(await run(3, 1));
  });

  test.each(['1', '2'])(
    'on %s threads prints incumbents as they come, and on Ctrl-C writes the best',
    async (threads) => {
      needShell();
      const cwd = folderWith({ 'a.lp': formatLp(familyInstance('cbqp', 100)) });
      const child = mbqp(['solve', 'a.lp', '--time-limit', '3600', '--threads', threads, '--out', 'a.sol'], { cwd });
      child.stderr.once('data', () => child.kill('SIGINT'));
      const { exitCode, stderr } = await child;
      expect(exitCode).toBe(0);
      expect((await mbqpJson(['check', 'a.lp', 'a.sol'], { cwd })).objective).toBe(Number(stderr.split(' ').at(-1)));
    },
  );
});

test('recombination is feasible, and no worse than either parent', () => {
  fc.assert(
    fc.property(denseModels(8), fc.nat(), (dense, seed) => {
      const model = {
        ...dense,
        H: dense.H.map((line, i) => line.map((value, j) => (Math.abs(i - j) < 2 ? value : 0))),
      };
      const [one, other] = new Random(seed).shuffled([...allPoints(model.n)].filter((x) => meetsRows(model, x)));
      fc.pre(other !== undefined);
      const problem = problemOf(model);
      const child = recombine(contextOf(problem), one, other) ?? one;
      expect(meetsRows(model, child)).toBe(true);
      expect(objectiveAt(problem, child)).toBeLessThanOrEqual(
        Math.min(objectiveAt(problem, one), objectiveAt(problem, other)),
      );
    }),
  );
});

describe('continuous variables', () => {
  test('get the same minimum from the active set as from an interior point', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(), async (seed) => {
        const [random, builder] = [new Random(seed), new ProblemBuilder()];
        for (let k = 0; k < 6; k++) {
          builder.addContinuous(`x${k}`, random.between(-3, 0), random.below(2) ? Infinity : random.between(1, 4));
          builder.addLinear(k, random.between(-9, 9));
          builder.addProduct(k, k, random.between(1, 5));
        }
        for (const members of [[0, 1, 2], [3, 4], [0]]) {
          const lower = random.between(-6, 6);
          builder.addRow(
            { name: 'r', lower, upper: lower + [0, 2, Infinity][random.below(3)] },
            members.map((k) => [k, random.between(1, 3) * (random.below(2) || -1)]),
          );
        }
        const problem = builder.build();
        const [ours, theirs] = [minimiseConvex(problem, new Budget({})), InteriorPoint.of(problem, Infinity)];
        expect(theirs.solve(new Budget({}), 1e-8)).toBe(ours !== 'infeasible');
        if (ours !== 'infeasible')
          expect(objectiveAt(problem, ours.x)).toBeCloseTo(objectiveAt(problem, theirs.point()), 3);
      }),
    );
  });

  test('that an equation ties can be substituted without changing value or feasibility', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const [random, builder] = [new Random(seed), new ProblemBuilder()];
        const [b, x, y, z] = [
          builder.addBinary('b'),
          ...['x', 'y', 'z'].map((name) => builder.addContinuous(name, -2, 2)),
        ];
        for (const k of [b, x, y, z])
          for (const add of [(v) => builder.addLinear(k, v), (v) => builder.addProduct(k, k, v)])
            add(random.between(2, 7));
        builder.addProduct(x, z, 3);
        builder.addRow({ name: 'tie', lower: 1, upper: 1 }, [
          [b, 2],
          [x, -1],
          [y, 2],
        ]);
        builder.addRow({ name: 'other', lower: -1, upper: 1 }, [
          [y, 1],
          [z, 1],
        ]);
        const original = builder.build();
        const { problem, lift: restore } = substituted(original);
        const point = Float64Array.of(random.below(2), 6 * random.next() - 3, 4 * random.next() - 2);
        expect(problem.variableNames).toEqual(['b', 'x', 'z']);
        expect(objectiveAt(problem, point)).toBeCloseTo(objectiveAt(original, restore(point)), 9);
        expect(isFeasible(problem, point)).toBe(isFeasible(original, restore(point)));
      }),
    );
  });

  test('are left as they were by an estimate, and a descent values them truly', () => {
    const problem = familyInstance('portfolio', 20, 0, { selected: 0.2 });
    const state = new ContinuousState(problem);
    state.moveTo(centreOf(problem).map((value, k) => (k < 20 ? Number(k < 4) : value)));
    const value = state.settle({ sweeps: 500, tolerance: 1e-9 });
    expect([isFeasible(problem, state.x), value]).toEqual([true, expect.closeTo(objectiveAt(problem, state.x), 5)]);
    const saved = state.memory.slice();
    expect(Math.abs(state.estimate([0, 9], saved))).toBeGreaterThan(0);
    expect(state.memory).toEqual(saved);
  });
});
