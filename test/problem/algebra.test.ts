import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { Ldl } from '../../src/problem/algebra/ldl.js';
import { Entries } from '../../src/problem/algebra/entries.js';

function symmetric(size, edges) {
  const entries = new Entries();
  for (const [one, other, value = 1] of edges) {
    entries.add(one, other, value);
    entries.add(other, one, value);
  }
  return entries.merge(size, size);
}

test('the factors of a sparse matrix give back the vector that it was multiplied by', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const size = random.between(1, 60);
      const draw = () => [random.below(size), random.below(size), random.next() - 0.5];
      const edges = Array.from({ length: random.below(4 * size) }, draw).filter(([one, other]) => one !== other);
      const x = Float64Array.from({ length: size }, () => random.normal());
      const diagonal = x.map(() => 20 + random.next());
      const product = x.map((value, k) => value * diagonal[k]);
      for (const [one, other, value] of edges) {
        product[one] += value * x[other];
        product[other] += value * x[one];
      }
      const factors = Ldl.of(symmetric(size, edges), Infinity);
      factors.factorise(diagonal, (pivot) => pivot);
      factors.solve(product);
      x.forEach((value, k) => expect(product[k]).toBeCloseTo(value, 9));
    }),
  );
});

test('a tree is factorised without fill', () => {
  const random = new Random(1);
  const edges = Array.from({ length: 499 }, (_, k) => [k + 1, random.below(k + 1)]);
  expect(Ldl.of(symmetric(500, edges), Infinity).lower.index.length).toBe(499);
});

test('a grid has under half the fill of its band, and is refused if that is still too much', () => {
  const side = 40;
  const cells = [...Array(side * side).keys()];
  const across = cells.filter((cell) => cell % side > 0).map((cell) => [cell, cell - 1]);
  const grid = symmetric(cells.length, [...across, ...cells.slice(side).map((cell) => [cell, cell - side])]);
  expect(Ldl.of(grid, Infinity).lower.index.length).toBeLessThan((side * cells.length) / 2);
  expect(Ldl.of(grid, 1e4)).toBeUndefined();
});
