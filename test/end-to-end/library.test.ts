import { execa } from 'execa';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { fileWith, folderWith, mbqpJson, needShell, root } from '../support/environment.js';
import { preloading, TICKING_CLOCK } from '../support/preload.js';
import { bruteForce, denseModel, familyInstance, problemOf } from '../support/problems.js';

const { InputError, readModel, readProblem, runPipeline, solve, train } = library;
const KNAPSACK = 'Maximize\n 3 a + 2 b + 2 c + [ 4 b * c ] / 2\nSubject To\n 2 a + b + c <= 2\nBinary\n a b c\nEnd\n';
const PIPELINE = `
params: { timeLimit: 1 }
stages:
  instances: { uses: generate, with: { family: cbqp, variables: 30, test: 2 } }
  runs: { uses: baseline, inputs: { instance: instances }, with: { method: search, timeLimit: '\${timeLimit}' } }
`;
const example = (name, args, cwd) =>
  execa(process.execPath, [join(root, 'examples', name), ...args], { cwd, env: preloading(TICKING_CLOCK) });
const large = () => readProblem(fileWith('large.lp', formatLp(familyInstance('cqkp', 200))));

test('exports what the manual lists', () => {
  const manual = readFileSync(join(root, 'docs/library.md'), 'utf8');
  const listed = [...manual.matchAll(/^\| `(?:await )?(\w+)/gm)].map(([, name]) => name);
  expect(Object.keys(library).sort()).toEqual([...new Set(listed)].sort());
});

test('solve finds the optimum of brute force, and gives what the command prints', async () => {
  const model = denseModel(3, 9, 0);
  const file = fileWith('p.lp', formatLp(problemOf(model)));
  const [result, printed] = [await solve(readProblem(file)), await mbqpJson(['solve', file])];
  expect(result).toMatchObject({ status: 'optimal', objective: bruteForce(model), solution: printed.solution });
  expect(Object.keys(result)).toEqual(Object.keys(printed));
});

test('a signal ends a solve with its best solution', async () => {
  const [stop, seen] = [new AbortController(), []];
  const onIncumbent = ({ objective }) => (seen.push(objective), stop.abort());
  const result = await solve(large(), { timeLimit: 1000, signal: stop.signal, onIncumbent });
  expect(result).toMatchObject({ status: 'feasible', objective: seen.at(-1) });
});

test('an error in a callback rejects the solve', async () => {
  const onIncumbent = () => expect.fail('mine');
  await expect(solve(large(), { timeLimit: 1000, onIncumbent })).rejects.toThrow('mine');
});

test.each([
  [() => solve(large(), { timelimit: 1 }), 'solve: unknown option "timelimit". Did you mean "timeLimit"?'],
  [() => solve(large(), { timeLimit: NaN }), 'solve: option "timeLimit" must be a number'],
  [() => solve('p.lp'), 'solve: expected a problem from readProblem'],
  [() => solve(large(), { model: 'model.json' }), 'solve: expected a model'],
  [() => solve(large(), { strategy: 'dive' }), 'needs a model'],
  [() => train([]), 'at least one problem'],
  [() => runPipeline(fileWith('p.yaml', PIPELINE), { params: { limit: 1 } }), 'unknown param "limit"'],
])('bad input is an InputError: %#', async (call, message) => {
  const error = await call().catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test('a task that fails is in the result of runPipeline', async () => {
  needShell();
  const folder = folderWith({ 'p.yaml': 'stages: { a: { uses: exec, with: { command: exit 3 } } }' });
  const folders = { cacheDir: join(folder, 'cache'), artifactsDir: join(folder, 'out') };
  expect(await runPipeline(join(folder, 'p.yaml'), folders)).toMatchObject({
    stages: { a: { failed: 1 } },
    failures: [{ task: 'a', message: 'the command exited with code 3' }],
  });
  await expect(runPipeline(join(folder, 'p.yaml'), { ...folders, signal: AbortSignal.abort() })).rejects.toThrow(
    'aborted',
  );
});

test('the example of solve', async () => {
  const { stdout } = await example('solve.js', [fileWith('p.lp', KNAPSACK)]);
  expect(stdout).toBe('optimal, objective 6, with b c');
});

test('the example of train', async () => {
  const files = [0, 1, 2, 3].map((seed) => [`${seed}.lp`, formatLp(familyInstance('cbqp', 30, seed))]);
  const cwd = folderWith(Object.fromEntries(files));
  const { stdout, stderr } = await example('train.js', ['m.json', ...files.map(([name]) => name)], cwd);
  const losses = [...stderr.matchAll(/loss (\S+)/g)].map(([, loss]) => Number(loss));
  expect(losses[9]).toBeLessThan(losses[0]);
  expect(readModel(join(cwd, 'm.json')).loss).toBe('wce');
  const { status, objective } = await mbqpJson(['solve', '0.lp', '--solver', 'highs', '--time-limit', '100'], { cwd });
  expect(status).toBe('optimal');
  expect(stdout).toBe(`objective ${objective}`);
});

test('the example of runPipeline', async () => {
  const cwd = folderWith({ 'p.yaml': PIPELINE });
  const { stdout } = await example('run-pipeline.js', ['p.yaml'], cwd);
  expect(stdout).toContain('instances: 0 ran, 2 cached\nruns: 2 ran, 0 cached');
  expect(existsSync(join(cwd, 'artifacts/limit-0.2/runs/tasks.csv'))).toBe(true);
});

test('the types take the examples, and refuse a wrong option', async () => {
  const examples = readdirSync(join(root, 'examples'))
    .filter((name) => name.endsWith('.js'))
    .map((name) => [
      name.replace('.js', '.mts'),
      `${readFileSync(join(root, 'examples', name), 'utf8')}\ndeclare const process: { argv: string[] };`,
    ]);
  const wrong = "import { readProblem, solve } from 'mbqp';\nawait solve(readProblem('p.lp'), { solver: 'cplex' });";
  const cwd = folderWith({ ...Object.fromEntries(examples), 'wrong.mts': wrong });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/mbqp'));
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', '--skipDefaultLibCheck'];
  const files = [...examples.map(([name]) => name), 'wrong.mts'];
  const { stdout } = await execa(join(root, 'node_modules/.bin/tsc'), [...flags, ...files], { cwd, reject: false });
  expect(stdout).toMatch(/^wrong\.mts\(2,\d+\): error TS2322: Type '"cplex"'[^\n]*$/);
});
