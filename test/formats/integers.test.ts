import fc from 'fast-check';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseLp } from '../../src/formats/lp/reader.js';
import { readProblem } from '../../src/formats/problem-file.js';
import { writeProblem } from '../../src/formats/problem-writer.js';
import { checkSolution } from '../../src/formats/solution-check.js';
import { namedValues, parseSolution } from '../../src/formats/solution-file.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { fingerprintOf } from '../../src/problem/fingerprint.js';
import { withBits } from '../../src/problem/integers/bits.js';
import { integerRangesOf } from '../../src/problem/integers/ranges.js';
import { inSense, kindOf } from '../../src/problem/problem.js';
import { faultInProblem } from '../../src/problem/soundness.js';
import { UnsupportedProblem } from '../../src/problem/unsupported.js';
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

test('a problem is read in its own variables, each of its kind', () => {
  const problem = parseLp('min\n a + n + m + y\nbounds\n a <= 1.5\n n free\n m = 2\ngen\n a n m\nend', 'a');
  expect(
    problem.variableNames.map((name, k) => [name, kindOf(problem, k), problem.lower[k], problem.upper[k]]),
  ).toEqual([
    ['a', 'binary', 0, 1],
    ['n', 'integer', -Infinity, Infinity],
    ['m', 'integer', 2, 2],
    ['y', 'continuous', 0, Infinity],
  ]);
});

test('the bits reach each whole value of the ranges and no other, with its objective and its rows', () => {
  fc.assert(
    fc.property(models, ([model, ranges]) => {
      const { problem, lift, project } = withBits(parseLp(lpOf(model, ranges), 'a'));
      const reached = new Set();
      for (const x of allPoints(problem.linear.length)) {
        if (x.some((bit, k) => bit < problem.lower[k] || bit > problem.upper[k])) continue;
        const values = lift(x);
        reached.add(values.join());
        expect(ranges.every(([lower, upper], k) => values[k] >= lower && values[k] <= upper)).toBe(true);
        expect(inSense(problem.sense, objectiveAt(problem, x))).toBe(valueAt(model, values));
        expect(isFeasible(problem, x)).toBe(meetsRows(model, values));
        expect(project(values).every((bit) => bit === 0 || bit === 1)).toBe(true);
        expect(lift(project(values))).toEqual(values);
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
      const opened = ranges.map(([lower, upper]) => [lower < -3 ? '-inf' : lower, upper > 5 ? 'inf' : upper]);
      const problem = parseLp(lpOf({ ...model, constant: 0, rows }, opened), 'a');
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
  expect([...integerRangesOf(problem).upper]).toEqual([6, 10, 1]);
  expect((await solve('search', problem)).objective).toBe(10);
});

test.each(['bounds\n 2.2 <= n <= 2.8', 'st\n n <= -1'])('an integer with no value is infeasible: %j', async (part) => {
  for (const name of ['search', 'highs'])
    expect((await solve(name, parseLp(`min\n n\n${part}\ngen\n n\nend`, 'a'))).status).toBe('infeasible');
});

test('bits hold 65536 values, and only what asks for them refuses more', async () => {
  const upTo = (upper) => parseLp(`max\n n\nbounds\n n <= ${upper}\ngen\n n\nend`, 'a.lp');
  expect(withBits(upTo(65535)).problem.linear).toHaveLength(16);
  await expect(solve('search', upTo(65536))).rejects.toThrow(UnsupportedProblem);
  expect(() => withBits(upTo(65536))).toThrow(/the integer variable n ranges from 0 to 65536, .* at most 65536 values/);
  expect(await solve('highs', upTo(65536))).toMatchObject({ status: 'optimal', objective: 65536 });
});

test('a large integer may not pass its bound or a row by one step', () => {
  const problem = parseLp('max\n n + m\nst\n r: m <= 5000000\nbounds\n n <= 3000000\ngen\n n m\nend', 'a');
  expect(checkSolution(problem, parseSolution('n 3000001\nm 5000001', 'a.sol', problem)).violations).toEqual([
    'variable n is 3000001, above 3000000',
    'row r is 5000001, above 5000000',
  ]);
});

test('a folded objective and a constant get their values, and a name like that of a bit stays apart', () => {
  const rows = 'st\n z + [ - n ^ 2 ] >= 0\nbounds\n z free\n 2 <= n <= 5\n Constant = 1';
  const problem = parseLp(`min\n z + 4 Constant + n.bit0\n${rows}\ngen\n n\nend`, 'a');
  expect(new Set(withBits(problem).problem.variableNames).size).toBe(3);
  const { x } = parseSolution('n 3\nz 9', 'a.sol', problem);
  expect(Object.fromEntries(namedValues(problem, x))).toEqual({ n: 3, z: 9, Constant: 1, 'n.bit0': 0 });
});

test('a stored instance keeps its integers', () => {
  const problem = parseLp(INTEGER_LP, 'a');
  const text = artifacts.instance.encode(problem);
  expect([JSON.parse(text).version, artifacts.instance.decode(text, 'a')]).toEqual([3, problem]);
});

test('a fingerprint tells a wide integer from a continuous variable', () => {
  const [one, other] = ['gen\n n\n', ''].map((list) => fingerprintOf(parseLp(`min\n n\n${list}end`, 'a')));
  expect(one).not.toBe(other);
});

test.each([
  [{}, undefined],
  [{ isInteger: Uint8Array.of(1, 1, 0) }, '"isInteger" cannot hold 1 at index 0'],
  [{ isInteger: [0, 1, 0] }, '"isInteger" must be a Uint8Array of length 3'],
  [{ upper: Float64Array.of(1, 8.5, 3) }, '"upper" cannot hold 8.5 at index 1'],
])("a module's instance with %j has the fault %j", (change, fault) => {
  expect(faultInProblem({ ...parseLp(INTEGER_LP, 'a'), ...change })).toBe(fault);
});

test('an equation in cents keeps its solution, however far from 0 the integers lie', () => {
  const cents = (amount) => `${amount}e-2`;
  const parts = [fc.bigInt(1n, 10n ** 11n), fc.bigInt(1n, 999n), fc.bigInt(1n, 999n), fc.bigInt(0n, 7n)];
  fc.assert(
    fc.property(...parts, (least, a, b, step) => {
      const row = `${cents(a)} n + ${cents(b)} m = ${cents(a * (least + step) + b * least)}`;
      const bounds = ['n', 'm'].map((name) => `${least} <= ${name} <= ${least + 7n}`).join('\n');
      const problem = parseLp(`min\n n\nst\n ${row}\nbounds\n${bounds}\ngen\n n m\nend`, 'a');
      const at = (n) => Float64Array.of(Number(least + n), Number(least));
      const bits = withBits(problem);
      expect([step, step ^ 1n].map((n) => isFeasible(problem, at(n)))).toEqual([true, false]);
      expect([step, step ^ 1n].map((n) => isFeasible(bits.problem, bits.project(at(n))))).toEqual([true, false]);
    }),
  );
});

test('an objective keeps its last digits, however far from 0 an integer lies', () => {
  const square = '0.1 n ^ 2 - 0.2 n * m + 0.1 m ^ 2';
  const bounds = '1000000007 <= n <= 1000000010\n 1000000000 <= m <= 1000000003';
  const problem = parseLp(`min\n [ ${square} ]\nbounds\n ${bounds}\ngen\n n m\nend`, 'a');
  expect(checkSolution(problem, { x: Float64Array.of(1000000007, 1000000003) }).objective).toBeCloseTo(1.6, 12);
});

test('a bound that the rows imply does not rest on rounding', () => {
  const problem = parseLp('max\n n\nst\n 0.01 n + y <= 1000000000000.07\nbounds\n y >= 1e12\ngen\n n\nend', 'a');
  expect(integerRangesOf(problem).upper[0]).toBeGreaterThanOrEqual(7);
});

test.each(['search', 'highs'])('%s values and checks a wide integer around 0 on its own terms', async (name) => {
  const wide = (parts) => parseLp(`min\n ${parts}\nbounds\n -30000 <= n <= 30000\n m <= 9\ngen\n n m\nend`, 'a');
  expect((await solve(name, wide('-1000000.01 n + [ 1000000 n ^ 2 ]'))).objective).toBeCloseTo(-0.01, 8);
  const { x } = await solve(name, wide('0 n + m\nst\n c: 12345678912.37 n + 0.01 m = 0.03'));
  expect([...x]).toEqual([0, 3]);
});
