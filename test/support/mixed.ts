import { Random } from '../../src/base/random.js';
import { builderOnRegionOf, ProblemBuilder } from '../../src/problem/builder.js';
import { allPoints } from './problems.js';

/** A small mixed problem as dense arrays: binaries first, each continuous variable switched by one under a big M. */
export function mixedModel(seed, bigM = 20) {
  const random = new Random('mixed', seed);
  const binaries = random.between(2, 5);
  const reals = random.between(1, 3);
  const n = binaries + reals;
  const vector = (entry) => Array.from({ length: n }, (_, k) => entry(k));
  const noisy = (low, high) => low + (high - low) * random.next();
  const rows = [];
  for (let y = binaries; y < n; y++) {
    const z = random.below(binaries);
    rows.push({ a: vector((k) => (k === y ? 1 : k === z ? -bigM : 0)), side: 0 });
  }
  for (let row = random.between(1, 2); row > 0; row--)
    rows.push({ a: vector(() => random.between(-3, 3)), side: random.between(-6, 4) + 0.5 });
  const shared = vector((k) => (k < binaries ? 0 : noisy(-1, 1)));
  const H = vector((i) =>
    vector((j) => {
      if (i < binaries) return i < j && j < binaries && random.next() < 0.3 ? noisy(-5, 5) : 0;
      return shared[i] * shared[j] + (i === j ? noisy(0.3, 2) : 0);
    }),
  );
  return { n, binaries, rows, H, c: vector((k) => (k < binaries ? noisy(-3, 12) : noisy(-10, 3))) };
}

/** With the objective, each row and each variable in other units. A value of the problem times `columns` is the model's. */
export function mixedProblem({ n, binaries, rows, H, c }, { objective = 1, row = () => 1, column = () => 1 } = {}) {
  const builder = new ProblemBuilder();
  const columns = Array.from({ length: n }, (_, k) => (k < binaries ? 1 : column(k)));
  for (let k = 0; k < n; k++) {
    if (k < binaries) builder.addBinary(`z${k}`);
    else builder.addContinuous(`y${k}`, 0, Infinity);
    builder.addLinear(k, objective * c[k] * columns[k]);
  }
  H.forEach((line, i) => line.forEach((h, j) => builder.addProduct(i, j, objective * h * columns[i] * columns[j])));
  rows.forEach(({ a, side }, k) => {
    const factor = row(k);
    const entries = a.map((value, j) => [j, factor * value * columns[j]]);
    builder.addRow({ name: `r${k}`, lower: -Infinity, upper: factor * side }, entries);
  });
  return { problem: builder.build(), columns };
}

/** The same as a modelling tool writes it: each row an equation with a slack, and the linear costs one free total. */
export function spelledOut({ n, binaries, rows, H, c }) {
  const { problem } = mixedProblem({ n, binaries, rows: [], H, c: c.map(() => 0) });
  const builder = builderOnRegionOf(problem);
  const copies = c.map((_, k) => (k < binaries ? k : builder.addContinuous(`copy${k}`, -Infinity, Infinity)));
  const equal = (side, ...entries) => builder.addRow({ name: 'r', lower: side, upper: side }, entries);
  for (let k = binaries; k < n; k++) equal(0, [k, 1], [copies[k], -1]);
  H.forEach((line, i) => line.forEach((h, j) => builder.addProduct(copies[i], copies[j], h)));
  for (const { a, side } of rows) equal(side, ...a.entries(), [builder.addContinuous('slack', 0, Infinity), 1]);
  const total = builder.addContinuous('total', -Infinity, Infinity);
  builder.addLinear(total, 1);
  equal(0, ...c.entries(), [total, -1]);
  return builder.build();
}

const dot = (a, x) => a.reduce((sum, value, k) => sum + value * x[k], 0);

/** The rows and the continuous part of the objective, with these values for the binaries. */
export function withBinaries({ n, binaries, rows, H, c }, z) {
  const rest = (values) => values.slice(binaries);
  const left = rows.map(({ a, side }) => ({ a: rest(a), side: side - dot([...z], a) }));
  return { n: n - binaries, binaries: 0, rows: left, H: rest(H).map(rest), c: rest(c) };
}

/** The optimum by trying every choice of binaries and every set of binding rows, with none of the product's code. */
export function mixedOptimum({ n, binaries, rows, H, c }) {
  const reals = n - binaries;
  let best;
  for (const z of allPoints(binaries)) {
    const limits = rows.map(({ a, side }) => ({ a: a.slice(binaries), side: side - dot([...z], a) }));
    for (let y = 0; y < reals; y++) limits.push({ a: Array.from({ length: reals }, (_, k) => -(k === y)), side: 0 });
    for (const isBinding of allPoints(limits.length)) {
      const binding = limits.filter((_, k) => isBinding[k]);
      if (binding.length > reals) continue;
      const slopes = H.slice(binaries).map((line, i) => [
        ...line.slice(binaries).map((h) => 2 * h),
        ...binding.map(({ a }) => a[i]),
        -c[binaries + i],
      ]);
      const y = solved([...slopes, ...binding.map(({ a, side }) => [...a, ...binding.map(() => 0), side])]);
      if (!y || limits.some(({ a, side }) => dot(a, y) > side + 1e-9)) continue;
      const x = [...z, ...y.slice(0, reals)];
      const value =
        dot(c, x) +
        dot(
          H.map((line) => dot(line, x)),
          x,
        );
      if (!best || value < best.value) best = { x, value };
    }
  }
  return best;
}

/** Gauss and Jordan's elimination on lines that end in their right-hand sides. */
function solved(lines) {
  for (let k = 0; k < lines.length; k++) {
    const rest = lines.splice(k).sort((a, b) => Math.abs(b[k]) - Math.abs(a[k]));
    if (Math.abs(rest[0][k]) < 1e-9) return undefined;
    const pivot = rest[0].map((value) => value / rest[0][k]);
    const cleared = (line) => line.map((value, j) => value - line[k] * pivot[j]);
    lines = [...lines.map(cleared), pivot, ...rest.slice(1).map(cleared)];
  }
  return lines.map((line) => line.at(-1));
}
