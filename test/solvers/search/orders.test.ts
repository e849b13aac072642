import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { findOrders } from '../../../src/solvers/search/orders/structure.js';
import { bruteForce, denseModel, permuted, problemOf } from '../../support/problems.js';
import { alone, contextOf, range } from '../../support/search.js';

/** Orders of these sizes. Each pair's variable points either way, and a cycle is forbidden by one row or by two. */
function ordering(seed, sizes) {
  const random = new Random('ordering', seed);
  const pairs = sizes.flatMap((size, layer) =>
    range(size).flatMap((j) => range(j).map((i) => ({ layer, i, j, sign: random.below(2) || -1 }))),
  );
  const rows = pairs.flatMap(({ layer, i, j }) =>
    range(i).flatMap((h) => {
      const weightOf = (pair) => ({ [[h, i]]: 1, [[i, j]]: 1, [[h, j]]: -1 })[[pair.i, pair.j]] ?? 0;
      const weights = pairs.map((pair) => (pair.layer === layer ? weightOf(pair) : 0));
      const a = weights.map((weight, k) => weight * pairs[k].sign);
      const shift = weights.reduce((sum, weight, k) => sum + (pairs[k].sign < 0 ? weight : 0), 0);
      if (random.below(2)) return [{ a, lower: -shift, upper: 1 - shift }];
      return [
        { a, lower: -Infinity, upper: 1 - shift },
        { a: a.map((value) => -value), lower: -Infinity, upper: shift },
      ];
    }),
  );
  return permuted({ ...denseModel(seed, pairs.length), rows }, random).model;
}

test('linear orders are found however their rows are written, and solved by insertions', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom([5], [4, 3, 2], [3, 3]), async (seed, sizes) => {
      const model = ordering(seed, sizes);
      const orders = findOrders(problemOf(model));
      expect(orders.map(({ size }) => size).sort()).toEqual(sizes.toSorted());
      const { objective } = await alone('order-annealing', contextOf(problemOf(model)), 3, 500);
      expect(objective).toBe(bruteForce(model));
    }),
    { numRuns: 40 },
  );
});

test('rows that allow a cycle, or forbid more, are no orders', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const model = ordering(seed, [5]);
      const [first, ...rest] = model.rows;
      const turned = { ...first, a: first.a.map((value) => -value), lower: -Infinity, upper: -5 };
      expect(findOrders(problemOf({ ...model, rows: rest }))).toBeUndefined();
      expect(findOrders(problemOf({ ...model, rows: [...model.rows, turned] }))).toBeUndefined();
    }),
  );
});
