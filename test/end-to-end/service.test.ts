import { execa } from 'execa';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { afterAll, describe, expect, test } from 'vitest';
import {
  buildProblem,
  InputError,
  openSolver,
  predict,
  problemFromArrays,
  readProblem,
  solve,
  train,
  writeProblem,
} from '../../dist/index.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { folderWith, root } from '../support/environment.js';
import { allPoints, denseModels, familyInstance, meetsRows, valueAt } from '../support/problems.js';
import { bestDispatch, dispatch, LOADS, modelRemembering, solvedDispatch } from '../support/repeated.js';

const entriesOf = (lines) => {
  const entries = lines.flatMap((line, row) => line.map((value, column) => ({ row, column, value })));
  return Object.fromEntries(['row', 'column', 'value'].map((part) => [part, entries.map((entry) => entry[part])]));
};
const BUILDERS = {
  names: ({ sense, constant, c, H, rows }) =>
    buildProblem({
      sense,
      constant,
      variables: c.map((cost, k) => ({ name: `x${k}`, type: 'binary', cost })),
      terms: H.flatMap((line, i) => line.map((value, j) => [`x${i}`, `x${j}`, value])),
      rows: rows.map(({ a, lower, upper }) => ({ coefficients: a.map((value, k) => [`x${k}`, value]), lower, upper })),
    }),
  arrays: ({ sense, constant, c, H, rows }) =>
    problemFromArrays({
      sense,
      constant,
      linear: Float64Array.from(c),
      isBinary: c.map(() => true),
      quadratic: entriesOf(H),
      matrix: entriesOf(rows.map(({ a }) => a)),
      rowLower: rows.map(({ lower }) => lower),
      rowUpper: rows.map(({ upper }) => upper),
    }),
};

test.each(Object.keys(BUILDERS))('a problem built from %s has the values of its data, also once written', (kind) => {
  const folder = folderWith();
  fc.assert(
    fc.property(denseModels(5), fc.constantFrom('lp', 'mps.gz'), (model, ending) => {
      const built = BUILDERS[kind](model);
      const file = join(folder, `p.${ending}`);
      writeProblem(file, built);
      for (const problem of [built, readProblem(file)]) {
        for (const point of allPoints(model.n)) {
          const x = Float64Array.from(problem.variableNames, (name) => point[name.slice(1)]);
          expect(inSense(problem.sense, objectiveAt(problem, x))).toBeCloseTo(valueAt(model, point), 9);
          expect(isFeasible(problem, x)).toBe(meetsRows(model, point));
        }
      }
    }),
  );
});

test("the manual's two descriptions are the problem that it says", async () => {
  const manual = readFileSync(join(root, 'docs/library.md'), 'utf8');
  const calls = manual.match(/^(buildProblem|problemFromArrays)\(\{[^]*?^\}\)/gm);
  expect(calls).toHaveLength(2);
  for (const call of calls) {
    const problem = runInThisContext(`({ buildProblem, problemFromArrays }) => ${call}`)({
      buildProblem,
      problemFromArrays,
    });
    expect((await solve(problem)).objective).toBeCloseTo(3 + 2 * 0.5 - 0.5 ** 2 + 0.5, 6);
  }
});

const variables = [{ name: 'a' }];
const arrays = { linear: [1, 2], isBinary: [1, 0] };
test.each([
  [() => buildProblem({ variables: [{ name: 'a' }, { name: 'a' }] }), 'variables[1]: the name "a" is given twice'],
  [() => buildProblem({ variables: [{ name: 'a', uper: 1 }] }), 'unknown key "uper". Did you mean "upper"?'],
  [() => buildProblem({ variables: [{ name: 'a', cost: NaN }] }), 'variables[0].cost: expected a finite number'],
  [() => buildProblem({ variables: [{ name: 'a', type: 'whole' }] }), 'expected "binary", "integer" or "continuous"'],
  [() => buildProblem({ variables: [{ name: 'a', type: 'binary', upper: 2 }] }), 'make it an integer'],
  [
    () => buildProblem({ variables, rows: [{ coefficients: { b: 1 }, upper: 1 }] }),
    'rows[0].coefficients: expected the name of a variable, found "b"',
  ],
  [() => buildProblem({ variables, rows: [{ coefficients: { a: 1 } }] }), 'rows[0]: expected "lower", "upper" or both'],
  [() => buildProblem({ variables, terms: [['a', 'a']] }), 'terms[0]: expected 3 values, found 2'],
  [() => problemFromArrays({ ...arrays, upper: [1] }), 'upper: expected 2 values, found 1'],
  [
    () => problemFromArrays({ ...arrays, quadratic: { row: [0], column: [2], value: [1] } }),
    'quadratic.column[0]: expected a whole number from 0 to 1',
  ],
  [
    () => problemFromArrays({ ...arrays, matrix: { row: [], column: [], value: [] } }),
    'it needs "rowLower" or "rowUpper"',
  ],
])('a faulty description is an InputError that names the place: %#', (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

const model = modelRemembering(
  LOADS.map((load) => solvedDispatch(load)),
  { voteFeatures: true },
);

test('predict gives each binary a probability by name, whatever the order of the variables', async () => {
  const [chances, shuffled] = [await predict(dispatch(450), model), await predict(dispatch(450, { order: 1 }), model)];
  expect(Object.keys(chances)).toEqual([0, 1, 2, 3, 4, 5, 6].map((k) => `on${k}`));
  for (const [name, chance] of Object.entries(chances)) expect(shuffled[name]).toBeCloseTo(chance, 2);
  expect(chances.on0).toBeGreaterThan(0.9);
  expect(chances.on0).toBeLessThan(1);
});

test('train refuses votes without a memory', async () => {
  await expect(train([dispatch(100)], { voteFeatures: true, memory: 0 })).rejects.toThrow(
    'train: voteFeatures needs a memory above 0',
  );
});

describe('a warm solver', async () => {
  const solver = await openSolver({ model, strategy: 'recall', iterations: 300 });
  afterAll(() => solver.close());
  const expectOptimum = async (result, load) =>
    expect((await result).objective).toBeCloseTo(bestDispatch(load).cost, 4);

  test('serves overlapping calls in turn, each with its own problem and incumbents', async () => {
    const seen = [];
    const loads = [105, 215, 325];
    const results = loads.map((load) => solver.solve(dispatch(load), { onIncumbent: () => seen.push(load) }));
    for (const [k, load] of loads.entries()) await expectOptimum(results[k], load);
    expect(seen).toEqual((await Promise.all(results)).flatMap(({ trace }, k) => trace.map(() => loads[k])));
  });

  test('keeps its thread, and a call may do without the model', async () => {
    let threads = 0;
    const count = () => threads++;
    process.on('worker', count);
    const other = familyInstance('cbqp', 6);
    expect((await solver.solve(other)).notice).toMatch(/its network was used/);
    expect((await solver.solve(other, { model: undefined, strategy: undefined })).notice).toBeUndefined();
    expect((await solver.solve(dispatch(100))).notice).toBeUndefined();
    process.off('worker', count);
    expect(threads).toBe(0);
  });

  test('goes on after a bad call, a callback that throws, and a signal', async () => {
    await expect(solver.solve('p.lp')).rejects.toThrow(InputError);
    await expect(solver.solve(dispatch(100), { steps: 3 })).rejects.toThrow('has no steps');
    await expect(solver.solve(dispatch(100), { onIncumbent: () => expect.fail('mine') })).rejects.toThrow('mine');
    const stop = new AbortController();
    const endless = { iterations: undefined, timeLimit: 1000, signal: stop.signal, onIncumbent: () => stop.abort() };
    expect((await solver.solve(familyInstance('cqkp', 200), endless)).status).toBe('feasible');
    const result = await solver.solve(dispatch(123));
    expect(result.notice).toBeUndefined();
    await expectOptimum(result, 123);
  });

  test('finishes its calls when it is closed, and takes no more', async () => {
    const result = solver.solve(dispatch(77));
    await solver.close();
    await expectOptimum(result, 77);
    await expect(solver.solve(dispatch(77))).rejects.toThrow('the solver is closed');
  });
});

test('openSolver refuses settings that no solve could use', async () => {
  await expect(openSolver({ strategy: 'recall' })).rejects.toThrow('needs a model');
  await expect(openSolver({ timelimit: 1 })).rejects.toThrow('openSolver: unknown option "timelimit"');
});

test('a solver that is not closed lets its process end', async () => {
  const script = "const s = await (await import('mbqp')).openSolver(); console.log(typeof s.solve);";
  expect((await execa(process.execPath, ['--input-type=module', '-e', script], { cwd: root })).stdout).toBe('function');
});

test('the example that solves again and again', async () => {
  const { stdout } = await execa(process.execPath, [join(root, 'examples/re-solve.js')]);
  const costs = [...stdout.matchAll(/^load \d+: \d+ units, cost ([\d.]+)$/gm)].map(([, cost]) => Number(cost));
  expect(costs).toHaveLength(3);
  expect(costs).toEqual(costs.toSorted((a, b) => a - b));
});
