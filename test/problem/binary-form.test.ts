import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { binaryFormOf } from '../../src/problem/presolve/binary-form.js';
import { allPoints, bruteForce, denseModel, meetsRows, problemOf, valueAt } from '../support/problems.js';
import { range } from '../support/search.js';
import { solve } from '../support/solvers.js';

/** The lifted points of the form that are feasible in it, each with its value there. */
function liftedPoints({ problem, lift }) {
  return [...allPoints(problem.linear.length)]
    .filter((x) => isFeasible(problem, x))
    .map((x) => ({ x: lift(x), value: objectiveAt(problem, x) + 0 }));
}

/** Six binaries in an equation, with a slack of these weights at a price for each unit. */
function withSlack(seed, weights, unit = 1) {
  const random = new Random(seed);
  const { c, H } = denseModel(seed, 6);
  const price = random.between(-3, 3);
  const signed = weights.map((weight) => weight * (random.below(2) || -1));
  const side = unit * random.between(-6, 9);
  const a = [...range(6).map(() => unit * random.between(1, 6)), ...signed];
  return {
    n: a.length,
    sense: 'min',
    constant: 5,
    c: [...c, ...signed.map((weight) => price * weight)],
    H: a.map((_, i) => a.map((_, j) => (i < 6 && j < 6 ? H[i][j] + 1 : 0))),
    rows: [{ a, lower: side, upper: side }],
  };
}

test('a slack in binary code becomes a range, with the same points and values', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom([1, 2, 4], [4, 1, 2, 3], [1, 1, 3], [3, 6]), (seed, weights) => {
      const model = withSlack(seed, weights, Math.min(...weights));
      fc.pre(bruteForce(model) !== undefined);
      const form = binaryFormOf(problemOf(model));
      expect(form.problem.linear).toHaveLength(6);
      const points = liftedPoints(form);
      for (const { x, value } of points) expect([meetsRows(model, x), valueAt(model, x)]).toEqual([true, value]);
      const feasible = [...allPoints(model.n)].filter((x) => meetsRows(model, x));
      expect(points).toHaveLength(new Set(feasible.map((x) => x.slice(0, 6).join())).size);
    }),
  );
});

test.each([
  ['has a gap', [1, 4, 16]],
  ['is coarser than its row', [7, 14]],
  ['only counts', [1, 1, 1]],
])('a slack that %s stays', (_, weights) => {
  const problem = problemOf(withSlack(1, weights));
  expect(binaryFormOf(problem).problem).toBe(problem);
});

/** The model with a variable and Fortet's rows for each product, and with a last square on a sum of its own. */
function linearised({ n, constant, c, H }, isBinary, weights) {
  const builder = Object.assign(new ProblemBuilder(), { constant });
  for (const k of range(n)) builder.addLinear(builder.addBinary(`b${k}`), c[k] + H[k][k]);
  const atMost = (upper, ...entries) => builder.addRow({ name: 'r', lower: -Infinity, upper }, entries);
  for (const j of range(n)) {
    for (const i of range(j).filter((i) => H[i][j] + H[j][i] !== 0)) {
      const y = builder.addVariable({ name: `y${i}_${j}`, isBinary, lower: 0, upper: isBinary ? 1 : Infinity });
      builder.addLinear(y, H[i][j] + H[j][i]);
      atMost(0, [y, 1], [i, -1]);
      atMost(0, [y, 1], [j, -1]);
      if (H[i][j] + H[j][i] > 0) atMost(1, [y, -1], [i, 1], [j, 1]);
    }
  }
  if (weights) {
    const sum = builder.addContinuous('sum', -Infinity, 3);
    builder.addProduct(sum, sum, 1);
    builder.addRow({ name: 'sum', lower: 0, upper: 0 }, [[sum, -1], ...weights.entries()]);
  }
  return builder.build();
}

test('linearised products and sums of binaries are taken out, with the same optimum', () => {
  fc.assert(
    fc.property(fc.nat(), fc.boolean(), (seed, isBinary) => {
      const model = { ...denseModel(seed, 7), sense: 'min' };
      const weights = isBinary ? undefined : range(7).map((k) => ((seed + k) % 5) - 2);
      const whole = {
        ...model,
        H: model.H.map((line, i) => line.map((value, j) => value + (weights ? weights[i] * weights[j] : 0))),
        rows: weights ? [{ a: weights, lower: -Infinity, upper: 3 }] : [],
      };
      const problem = linearised(model, isBinary, weights);
      const form = binaryFormOf(problem);
      fc.pre(form.problem.linear.length <= 12);
      const points = liftedPoints(form);
      for (const { x, value } of points)
        expect([isFeasible(problem, x), objectiveAt(problem, x) + 0]).toEqual([true, value]);
      expect(Math.min(...points.map(({ value }) => value))).toBe(bruteForce(whole));
    }),
  );
});

test('product variables under any short rows keep the optimum', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const rows = range(random.between(2, 7)).map(() => {
        const members = random.shuffled(range(8)).slice(0, random.between(1, 3));
        const a = range(8).map((k) => (members.includes(k) ? random.between(1, 2) * (random.below(2) || -1) : 0));
        return { a, lower: random.below(4) ? -Infinity : -1, upper: random.between(0, 2) };
      });
      const model = { ...denseModel(seed, 8), sense: 'min', H: range(8).map(() => Array(8).fill(0)), rows };
      const points = liftedPoints(binaryFormOf(problemOf(model)));
      for (const { x, value } of points) expect([meetsRows(model, x), valueAt(model, x)]).toEqual([true, value]);
      expect(Math.min(...points.map(({ value }) => value))).toBe(bruteForce(model));
    }),
    { numRuns: 400 },
  );
});

test('a mixed problem that binaries do not decide has no binary form', () => {
  const builder = new ProblemBuilder();
  const [a, b, c, y] = [...['a', 'b', 'c'].map((name) => builder.addBinary(name)), builder.addContinuous('y', 0, 9)];
  builder.addLinear(y, -1);
  builder.addRow(
    { name: 'r', lower: -Infinity, upper: 3 },
    [a, b, c, y].map((variable) => [variable, 1]),
  );
  expect(binaryFormOf(builder.build())).toBeUndefined();
});

test('the search does as well on a large linearised problem as on the quadratic one', async () => {
  const model = { ...denseModel(2, 70, 0), sense: 'min' };
  const objectiveOf = async (problem) => (await solve('search', problem, { iterations: 10_000 })).objective;
  expect(await objectiveOf(linearised(model, false))).toBe(await objectiveOf(problemOf(model)));
});

test('a problem of product variables alone is solved', async () => {
  const rows = range(40).map((k) => ({ a: range(20).map((j) => +(j === k >> 1)), lower: -Infinity, upper: 0 }));
  const model = {
    n: 20,
    sense: 'min',
    constant: 3,
    c: Array(20).fill(-1),
    H: range(20).map(() => Array(20).fill(0)),
    rows,
  };
  expect(await solve('search', problemOf(model), { iterations: 100 })).toMatchObject({
    status: 'optimal',
    objective: 3,
  });
});
