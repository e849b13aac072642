import fc from 'fast-check';
import { defaultsOf } from '../../src/base/options.js';
import { Random } from '../../src/base/random.js';
import * as FAMILIES from '../../src/families/registry.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { siteFilesOf } from '../../src/wind/formats/regions.js';

export function familyInstance(family, variables, seed = 0, parameters = {}) {
  const { options = {}, draw } = FAMILIES[family];
  const climate = { $file: siteFilesOf('california')[0] };
  return draw(
    { variables, density: 0.25, knapsacks: 5, seed: 0, ...defaultsOf(options), climate, ...parameters },
    new Random(family, seed),
  );
}

/**
 * A small binary problem as plain dense arrays, which the tests value without any of the product's code.
 * Most rows are placed around one point, so most problems are feasible.
 */
export function denseModel(seed, n, rowCount = 3) {
  const random = new Random('dense', seed);
  const vector = (density, size) =>
    Array.from({ length: n }, () => (random.next() < density ? random.between(-size, size) : 0));
  const point = Array.from({ length: n }, () => random.below(2));
  const rows = Array.from({ length: random.between(0, rowCount) }, () => {
    const a = vector(0.7, 4);
    const side =
      a.reduce((sum, value, k) => sum + value * point[k], 0) + (random.next() < 0.15 ? random.between(-9, 9) : 0);
    const [lower, upper] = [
      [side, side],
      [-Infinity, side],
      [side, Infinity],
      [side - 1, side + 2],
    ][random.below(4)];
    return { a, lower, upper };
  });
  const H = Array.from({ length: n }, () => vector(0.4, 20));
  return { n, sense: random.below(2) ? 'max' : 'min', constant: random.between(-50, 50), c: vector(0.8, 20), H, rows };
}

export const denseModels = (mostVariables) =>
  fc.tuple(fc.nat(), fc.integer({ min: 1, max: mostVariables })).map(([seed, n]) => denseModel(seed, n));

export function problemOf({ n, sense, constant, c, H, rows }) {
  const builder = Object.assign(new ProblemBuilder(), { sense, constant });
  for (let i = 0; i < n; i++) builder.addBinary(`v${i}`);
  c.forEach((cost, i) => builder.addLinear(i, cost));
  H.forEach((line, i) => line.forEach((value, j) => builder.addProduct(i, j, value)));
  rows.forEach(({ a, lower, upper }, k) => builder.addRow({ name: `r${k}`, lower, upper }, a.entries()));
  return builder.build();
}

const dot = (a, x) => a.reduce((sum, value, k) => sum + value * x[k], 0);

/** In the model's own sense. */
export function valueAt({ constant, c, H }, x) {
  return (
    constant +
    dot(c, x) +
    dot(
      H.map((line) => dot(line, x)),
      x,
    ) +
    0
  );
}

export function meetsRows({ rows }, x) {
  return rows.every(({ a, lower, upper }) => dot(a, x) >= lower && dot(a, x) <= upper);
}

export function* allPoints(n) {
  for (let bits = 0; bits < 2 ** n; bits++) yield Float64Array.from({ length: n }, (_, k) => (bits >> k) & 1);
}

/** The optimum in the model's own sense, by trying every point; undefined when none is feasible. */
export function bruteForce(model) {
  let best;
  for (const x of allPoints(model.n)) {
    if (!meetsRows(model, x)) continue;
    const value = valueAt(model, x);
    if (best === undefined || (model.sense === 'max' ? value > best : value < best)) best = value;
  }
  return best;
}

/** The same model with its variables and rows in another order: new variable k is old variable order[k]. */
export function permuted(model, random) {
  const order = random.shuffled(model.c.keys());
  const pick = (values) => order.map((k) => values[k]);
  const rows = random.shuffled(model.rows).map((row) => ({ ...row, a: pick(row.a) }));
  return { order, model: { ...model, c: pick(model.c), H: pick(model.H).map(pick), rows } };
}
