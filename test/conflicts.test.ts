import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../src/control/random.js';
import { isFeasible, objectiveAt } from '../src/problem/evaluate.js';
import { withConflictsPriced } from '../src/search/conflicts.js';
import { allPoints, denseModel, problemOf } from './support/problems.js';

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
