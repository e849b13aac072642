import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { objectiveAt } from '../../../src/problem/evaluate.js';
import { isFeasible } from '../../../src/problem/feasibility.js';
import { withConflictsPriced } from '../../../src/solvers/search/binary/conflicts.js';
import { allPoints, denseModel, problemOf } from '../../support/problems.js';
import { contextOf, strategyOf } from '../../support/search.js';

test('pricing conflicts changes no feasible value, and a point that breaks one gains by dropping a variable', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const [model, random] = [denseModel(seed, 7, 0), new Random(seed)];
      const rowOf = (members) => ({
        a: model.c.map((_, k) => (members.includes(k) ? random.between(3, 4) : 0)),
        lower: -Infinity,
        upper: 4,
      });
      const conflicts = [2, 2, 3].map((size) => rowOf(random.shuffled(model.c.keys()).slice(0, size)));
      const problem = problemOf({
        ...model,
        rows: [...conflicts, { a: model.c.map(() => 1), lower: -Infinity, upper: 7 }],
      });
      const priced = withConflictsPriced(problem);
      expect(priced.rows.names).toEqual(['r3']);
      for (const x of allPoints(7)) {
        if (isFeasible(problem, x)) expect(objectiveAt(priced, x)).toBe(objectiveAt(problem, x));
        else expect(x.some((_, k) => objectiveAt(priced, x.with(k, 0)) < objectiveAt(priced, x))).toBe(true);
      }
    }),
  );
});

test('relocations alone keep every row, and reach the optimum of brute force', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const [model, random] = [denseModel(seed, 11, 0), new Random(seed)];
      const pair = (k) => ({ a: model.c.map((_, j) => Number(j === k || j === k + 1)), lower: -Infinity, upper: 1 });
      const weights = model.c.map(() => random.between(1, 3));
      const problem = problemOf({
        ...model,
        H: model.H.map((line) => line.map((value) => value + 10)),
        rows: [
          ...[0, 1, 2, 5, 8].map(pair),
          { a: model.c.map(() => 1), lower: 3, upper: 3 },
          { a: weights, lower: -Infinity, upper: Math.max(7, weights[0] + weights[2] + weights[4]) },
        ],
      });
      const budget = new Budget({ iterations: 3000 });
      const context = contextOf(
        problem,
        Float64Array.from(model.c, (_, k) => Number([0, 2, 4].includes(k))),
      );
      const relocation = strategyOf('relocation', context);
      const reached = [0, 1, 2].map(() => relocation.work(budget).reached);
      const values = [...allPoints(11)].filter((x) => isFeasible(problem, x)).map((x) => objectiveAt(problem, x));
      expect([Math.max(...reached) < Infinity, context.bestObjective]).toEqual([true, Math.min(...values)]);
    }),
    { numRuns: 15 },
  );
});
