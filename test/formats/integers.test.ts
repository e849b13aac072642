import fc from 'fast-check';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseLp } from '../../src/formats/lp/reader.js';
import { readProblem } from '../../src/formats/problem-file.js';
import { writeProblem } from '../../src/formats/problem-writer.js';
import { checkSolution } from '../../src/formats/solution-check.js';
import { namedValues, parseSolution } from '../../src/formats/solution-file.js';
import { mostExactPoint, ownValues, pointOf } from '../../src/problem/encoding/own-variables.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import * as artifacts from '../../stages/common/artifacts.js';
import { folderWith } from '../support/environment.js';
import { INTEGER_LP } from '../support/format-samples.js';
import { allPoints, denseModels, meetsRows, valueAt } from '../support/problems.js';
import { needSolver, solve } from '../support/solvers.js';

const signed = (value) => `${value < 0 ? '-' : '+'} ${Math.abs(value)}`;
const sumOf = (values) => values.map((value, k) => `${signed(value)} v${k}`).join(' ');

/** A dense model whose variables are integers in these ranges. */
function lpOf({ sense, constant, c, H, rows }, ranges) {
  const products = H.flatMap((line, i) => line.map((value, j) => `${signed(value)} v${i} * v${j}`));
  const constraints = rows.map(({ a, lower, upper }) => `${sumOf(a)} >= ${lower}\n${sumOf(a)} <= ${upper}`);
  const bounds = ranges.map(([lower, upper], k) => `${lower} <= v${k} <= ${upper}`);
  const objective = `${sumOf(c)} ${signed(constant)} + [ ${products.join(' ')} ]`;
  const names = ranges.map((_, k) => `v${k}`);
  return [sense, objective, 'st', ...constraints, 'bounds', ...bounds, 'general', ...names, 'end'].join('\n');
}

const range = fc.tuple(fc.integer({ min: -5, max: 3 }), fc.nat(7)).map(([lower, width]) => [lower, lower + width]);
const models = denseModels(3).chain((model) =>
  fc.tuple(fc.constant(model), fc.array(range, { minLength: model.n, maxLength: model.n })),
);

test('the bits reach each whole value of the ranges and no other, with its objective and its rows', () => {
  fc.assert(
    fc.property(models, ([model, ranges]) => {
      const problem = parseLp(lpOf(model, ranges), 'a');
      const reached = new Set();
      for (const x of allPoints(problem.linear.length)) {
        if (x.some((bit, k) => bit < problem.lower[k] || bit > problem.upper[k])) continue;
        const values = ownValues(problem, x);
        reached.add(values.join());
        expect(ranges.every(([lower, upper], k) => values[k] >= lower && values[k] <= upper)).toBe(true);
        expect(inSense(problem.sense, objectiveAt(problem, x))).toBe(valueAt(model, values));
        expect(isFeasible(problem, x)).toBe(meetsRows(model, values));
        expect(pointOf(problem, values).every((bit) => bit === 0 || bit === 1)).toBe(true);
        expect(ownValues(problem, pointOf(problem, values))).toEqual(values);
      }
      expect(reached.size).toBe(ranges.reduce((count, [lower, upper]) => count * (upper - lower + 1), 1));
    }),
    { numRuns: 60 },
  );
});

test.each([['a.lp'], ['a.mps'], ['a.qplib'], ['a.qplib', '2018']])('%s %s keeps the integers', (name, dialect) => {
  const file = join(folderWith(), name);
  fc.assert(
    fc.property(models, ([model, ranges]) => {
      const rows = model.rows.map((row) => ({ ...row, lower: -9, upper: 9 }));
      const problem = parseLp(lpOf({ ...model, constant: 0, rows }, ranges), 'a');
      expect(writeProblem(file, problem, dialect)).toEqual([]);
      expect(readProblem(file)).toEqual(problem);
    }),
    { numRuns: 40 },
  );
});

test.for(['search', 'highs', 'scip', 'gurobi'])('%s finds the optimum', async (name, context) => {
  await needSolver(context, name);
  expect((await solve(name, parseLp(INTEGER_LP, 'a'))).objective).toBeCloseTo(12, 6);
});

test.each([
  ['a 1\nn 3', 12, []],
  ['n 2.9999999', 5.9999998, []],
  ['n 2.5', 5, ['integer n is 2.5']],
  ['n 4\na 1', 15, ['row room is 5, above 4.5']],
  ['n -3', -6, ['variable n is -3, below -2', 'row floor is -3, below -1']],
  ['a 0.5\ny -1', 1.5, ['binary a is 0.5', 'variable y is -1, below 0']],
])('the solution %j is checked in its own words', (text, objective, violations) => {
  const problem = parseLp(INTEGER_LP, 'a');
  const found = checkSolution(problem, parseSolution(text, 'a.sol', problem));
  expect(found).toMatchObject({ objective: expect.closeTo(objective, 9), violations });
});

test('the rows may give an integer its range', async () => {
  const problem = parseLp('max\n n + m\nst\n n - 1e6 b <= 0\n 3 n + 2 m <= 20.5\ngen\n n m\nbin\n b\nend', 'a');
  expect([...problem.encoding.upper]).toEqual([6, 10, 1]);
  expect((await solve('search', problem)).objective).toBe(10);
  expect(checkSolution(problem, parseSolution('m 11', 'a.sol', problem)).violations[0]).toBe(
    'variable m is 11, above 10, a bound that the rows imply',
  );
});

test.each(['bounds\n 2.2 <= n <= 2.8', 'st\n n <= -1'])('an integer with no value is infeasible: %j', async (part) => {
  expect((await solve('search', parseLp(`min\n n\n${part}\ngen\n n\nend`, 'a'))).status).toBe('infeasible');
});

test('a range may have 65536 values and no more', () => {
  const upTo = (upper) => parseLp(`min\n n\nbounds\n n <= ${upper}\ngen\n n\nend`, 'a.lp');
  expect(upTo(65535).linear).toHaveLength(16);
  expect(() => upTo(65536)).toThrow(
    /a\.lp:6: the integer variable n, which ranges from 0 to 65536, .* at most 65536 values/,
  );
});

test('a folded objective and a constant get their values, and a name like that of a bit stays apart', () => {
  const rows = 'st\n z + [ - n ^ 2 ] >= 0\nbounds\n z free\n 2 <= n <= 5\n Constant = 1';
  const problem = parseLp(`min\n z + 4 Constant + n.bit0\n${rows}\ngen\n n\nend`, 'a');
  expect(new Set(problem.variableNames).size).toBe(3);
  const { x } = parseSolution('n 3\nz 9', 'a.sol', problem);
  expect(Object.fromEntries(namedValues(problem, x))).toEqual({ n: 3, z: 9, Constant: 1, 'n.bit0': 0 });
});

test('a stored instance keeps its encoding', () => {
  const problem = parseLp(INTEGER_LP, 'a');
  const text = artifacts.instance.encode(problem);
  expect([JSON.parse(text).version, artifacts.instance.decode(text, 'a')]).toEqual([2, problem]);
});

test('an equation in cents keeps its solution, however far from 0 the integers lie', () => {
  const cents = (amount) => `${amount}e-2`;
  const parts = [fc.bigInt(1n, 10n ** 11n), fc.bigInt(1n, 999n), fc.bigInt(1n, 999n), fc.bigInt(0n, 7n)];
  fc.assert(
    fc.property(...parts, (least, a, b, step) => {
      const row = `${cents(a)} n + ${cents(b)} m = ${cents(a * (least + step) + b * least)}`;
      const bounds = ['n', 'm'].map((name) => `${least} <= ${name} <= ${least + 7n}`).join('\n');
      const problem = parseLp(`min\n n\nst\n ${row}\nbounds\n${bounds}\ngen\n n m\nend`, 'a');
      const at = (n) => pointOf(problem, Float64Array.of(Number(least + n), Number(least)));
      expect([isFeasible(problem, at(step)), isFeasible(problem, at(step ^ 1n))]).toEqual([true, false]);
    }),
  );
});

test('an objective keeps its last digits, however far from 0 an integer lies', () => {
  const square = '0.1 n ^ 2 - 0.2 n * m + 0.1 m ^ 2';
  const bounds = '1000000007 <= n <= 1000000010\n 1000000000 <= m <= 1000000003';
  const problem = parseLp(`min\n [ ${square} ]\nbounds\n ${bounds}\ngen\n n m\nend`, 'a');
  expect(objectiveAt(problem, pointOf(problem, Float64Array.of(1000000007, 1000000003)))).toBeCloseTo(1.6, 12);
});

test('a bound that the rows imply does not rest on rounding', () => {
  const problem = parseLp('max\n n\nst\n 0.01 n + y <= 1000000000000.07\nbounds\n y >= 1e12\ngen\n n\nend', 'a');
  expect(problem.encoding.upper[0]).toBeGreaterThanOrEqual(7);
});

test('a wide integer around 0 is valued on its own terms, and refused where a row would blur', () => {
  const wide = (parts) => parseLp(`min\n ${parts}\nbounds\n -30000 <= n <= 30000\n m <= 9\ngen\n n m\nend`, 'a');
  const problem = wide('-1000000.01 n + [ 1000000 n ^ 2 ]');
  const x = pointOf(problem, Float64Array.of(1, 0));
  expect(objectiveAt(...mostExactPoint(problem, x))).toBeCloseTo(-0.01, 8);
  const derived = { ...problem, constant: 0 };
  expect(mostExactPoint(derived, x)[0]).toBe(derived);
  expect(() => wide('m\nst\n c: 12345678912.37 n + 0.01 m = 0.03')).toThrow(/the integer n .* digits of the row c/);
  expect(wide('m\nst\n c: 12345678912 n + m = 3').rows.names).toEqual(['c']);
});
