import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { Ldl } from '../../src/kernels/ldl-kernel.js';
import { Entries } from '../../src/problem/algebra/entries.js';

function symmetric(size, edges) {
  const entries = new Entries();
  for (const [one, other, value = 1] of edges) {
    entries.add(one, other, value);
    entries.add(other, one, value);
  }
  return entries.merge(size, size);
}

/** Random edges, with some long lines and a dense block. The diagonal dominates, with both signs. */
function randomSystem(seed) {
  const random = new Random(seed);
  const size = random.between(1, 150);
  const edge = (one, other) => [one, other, random.next() - 0.5];
  const some = (count, draw) => Array.from({ length: random.below(count) }, draw);
  const block = random.between(1, Math.min(size, 70));
  const edges = [
    ...some(3 * size, () => edge(random.below(size), random.below(size))),
    ...some(4 * size, () => edge(size - 1 - random.below(Math.min(size, 4)), random.below(size))),
    ...some(2 * block ** 2, () => edge(random.below(block), random.below(block))),
  ].filter(([one, other]) => one !== other);
  const diagonal = Float64Array.from({ length: size }, () => (150 + random.next()) * (random.below(2) || -1));
  const x = diagonal.map(() => random.normal());
  const product = x.map((value, k) => value * diagonal[k]);
  for (const [one, other, value] of edges) {
    product[one] += value * x[other];
    product[other] += value * x[one];
  }
  return { matrix: symmetric(size, edges), diagonal, x, product };
}

function fillOf(matrix) {
  const factors = Ldl.of(matrix, Infinity);
  factors.factorise(new Float64Array(factors.size).fill(1e4));
  return [...factors.columns()].reduce((sum, { values }) => sum + values.filter((value) => value !== 0).length - 1, 0);
}

test('the factors of a sparse matrix give back the vector that it was multiplied by, and add up to the matrix', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const { matrix, diagonal, x, product } = randomSystem(seed);
      const factors = Ldl.of(matrix, Infinity);
      expect(factors.factorise(diagonal)).toBe(0);
      const again = new Float64Array(x.length);
      for (const { pivot, lines, values } of factors.columns()) {
        const sum = lines.reduce((total, line, k) => total + values[k] * x[line], 0);
        lines.forEach((line, k) => (again[line] += pivot * values[k] * sum));
      }
      const solution = factors.solve(product);
      factors.giveBack();
      expect(Math.max(...x.map((value, k) => Math.abs(solution[k] - value)))).toBeLessThan(1e-10);
      expect(Math.max(...product.map((value, k) => Math.abs(again[k] - value)))).toBeLessThan(1e-9);
    }),
  );
});

test('a pivot of the wrong sign is dropped', () => {
  const factors = Ldl.of(symmetric(2, [[0, 1, 3]]), Infinity);
  expect(
    [
      [4, 4],
      [1, 4],
      [1, -4],
    ].map((diagonal) => factors.factorise(Float64Array.from(diagonal))),
  ).toEqual([0, 1, 0]);
});

test('a tree is factorised without fill, even where some lines are long', () => {
  const random = new Random(1);
  const edges = Array.from({ length: 499 }, (_, k) => [k + 1, random.below(Math.min(k + 1, k % 2 ? 3 : Infinity))]);
  expect(fillOf(symmetric(500, edges))).toBe(499);
});

test('a grid has under half the fill of its band, and is refused if that is still too much', () => {
  const side = 40;
  const cells = [...Array(side * side).keys()];
  const across = cells.filter((cell) => cell % side > 0).map((cell) => [cell, cell - 1]);
  const grid = symmetric(cells.length, [...across, ...cells.slice(side).map((cell) => [cell, cell - side])]);
  expect(fillOf(grid)).toBeLessThan((side * cells.length) / 2);
  expect(Ldl.of(grid, 1e4)).toBeUndefined();
});

test('ordering chains that long rows link takes work in proportion to their number', () => {
  const workFor = (chains) => {
    const edges = [];
    for (let line = 20; line < 20 * (chains + 1); line++)
      edges.push([line, line % 20], ...(line % 20 ? [[line, line - 1]] : []));
    return Ldl.of(symmetric(20 * (chains + 1), edges), Infinity).exports.work.value;
  };
  expect(workFor(2000)).toBeLessThan(12 * workFor(200));
});
