import { csvParse } from 'd3-dsv';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readProblem, solve } from '../../dist/index.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { modelFormat } from '../../src/learning/model.js';
import { BASELINE_NAMES, LEARNED_METHOD_NAMES } from '../../src/methods/registry.js';
import { solve as solveHere } from '../../src/methods/solve.js';
import { folderWith, mbqp, mbqpJson } from '../support/environment.js';
import { familyInstance } from '../support/problems.js';
import { project } from '../support/projects.js';
import { modelRemembering } from '../support/repeated.js';

// What the search's strategies did reaches users, and their parameters reach the search, by every way in.

const problem = familyInstance('cqkp', 120);
const model = modelRemembering(
  [0, 1, 2].map((seed) => () => ({
    problem: familyInstance('cqkp', 120, seed),
    positives: [{ x: new Float64Array(120), objective: 0 }],
    negatives: [],
  })),
);
const cwd = folderWith({
  'a.lp': formatLp(problem),
  'b.lp': formatLp(familyInstance('cqkp', 120, 1)),
  'model.json': modelFormat.encode(model),
  'tuned.json': modelFormat.encode({
    ...model,
    uses: { search: { strategy: 'hints', parameters: { strategies: 'tabu' } } },
  }),
});
const SHORT = ['--iterations', '2000'];
const TABU = ['--parameter', 'strategies=tabu'];
const namesIn = ({ strategies }) => strategies.map(({ name }) => name);

describe('mbqp solve', () => {
  test('lists the time and the improvements of each strategy', async () => {
    const { strategies, seconds, trace } = await mbqpJson(['solve', 'a.lp', ...SHORT], { cwd });
    const sum = (field) => strategies.reduce((total, each) => total + each[field], 0);
    expect(Object.keys(strategies[0])).toEqual(['name', 'seconds', 'improvements']);
    expect(sum('seconds')).toBeLessThanOrEqual(seconds);
    expect(sum('improvements')).toBeGreaterThan(0);
    expect(sum('improvements')).toBeLessThanOrEqual(trace.length);
  });

  test('lists none where the search did not run', async () => {
    const flags = ['--solver', 'highs', '--iterations', '1', '--json'];
    expect(JSON.parse((await mbqp(['solve', 'a.lp', ...flags], { cwd })).stdout).strategies).toEqual([]);
  });

  test.each([
    [TABU],
    [[...TABU, '--method', 'search']],
    [[...TABU, '--model', 'model.json']],
    [['--model', 'tuned.json']],
  ])('runs and logs only tabu with %j', async (flags) => {
    const log = join(folderWith(), 'search.log');
    expect(namesIn(await mbqpJson(['solve', 'a.lp', ...SHORT, ...flags, '--log', log], { cwd }))).toEqual(['tabu']);
    expect(readFileSync(log, 'utf8')).toContain('tabu');
  });

  test('reports and logs each of many files apart', async () => {
    const log = join(folderWith(), 'search.log');
    const [one, many] = await Promise.all(
      [['b.lp'], ['a.lp', 'b.lp', '--log', log]].map((rest) =>
        mbqpJson(['solve', ...rest, ...SHORT, ...TABU], { cwd }),
      ),
    );
    expect(many.map(namesIn)).toEqual([['tabu'], ['tabu']]);
    expect(many[1].strategies[0].improvements).toBe(one.strategies[0].improvements);
    expect(readFileSync(log, 'utf8')).toMatch(/^# a\.lp\n[^#]*tabu[^#]*# b\.lp\n[^#]*tabu/);
  });

  test('refuses a strategy that does not exist', async () => {
    const { exitCode, stderr } = await mbqp(['solve', 'a.lp', '--parameter', 'strategies=taboo'], { cwd });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('taboo')]);
  });
});

test('the library takes parameters and a listener for the log', async () => {
  const lines = [];
  const options = { iterations: 2000, parameters: { strategies: 'annealing' }, onLog: (line) => lines.push(line) };
  expect(namesIn(await solve(readProblem(join(cwd, 'a.lp')), options))).toEqual(['annealing']);
  expect(lines.join()).toContain('annealing');
});

// These fix so many binaries that the rest are enumerated. They call their solver as relax-search does.
const UNSEARCHED = ['rens', 'rens-qp', 'undercover'];

test.each([
  ...BASELINE_NAMES.filter((method) => !UNSEARCHED.includes(method)).map((method) => [method, { method }]),
  ...LEARNED_METHOD_NAMES.map((strategy) => [strategy, { strategy, model }]),
])('the method %s passes the tally and the parameters on', async (name, settings) => {
  const own = ['relax-search', 'degree', 'dive', 'repair', 'pas'].includes(name) && { fixRatio: 0.1 };
  const limits = { iterations: name === 'surco' ? 2 : 500 };
  const search = { solver: 'search', seed: 0, limits, parameters: { strategies: 'tabu' } };
  expect(namesIn(await solveHere(problem, { ...search, ...settings, ...own }))).toEqual(['tabu']);
});

describe('a pipeline', () => {
  const data = { uses: 'generate', with: { family: 'cqkp', variables: 120, test: 1 } };
  const runs = (rest) => ({ uses: 'baseline', inputs: { instance: 'data' }, ...rest });
  const rowsOf = (own, stage) => [...csvParse(own.text(`out/${stage}/tasks.csv`))];

  test("sweeps the search's strategies beside another solver, and tabulates and stores what each did", async () => {
    const own = project({
      params: { solver: 'highs' },
      stages: {
        data,
        runs: runs({
          with: { solver: '${solver}', iterations: 2000 },
          matrix: { method: 'search', 'parameters.strategies': ['tabu', 'annealing'] },
        }),
        pool: {
          uses: 'solver-pool',
          inputs: { instance: 'data' },
          with: { iterations: 2000, parameters: { strategies: 'tabu' } },
        },
      },
    });
    await own.ran();
    const [tabu, annealing] = rowsOf(own, 'runs');
    expect(Number(tabu['tabu.seconds'])).toBeGreaterThan(0);
    expect([tabu['annealing.seconds'], annealing['tabu.seconds']]).toEqual(['', '']);
    expect(rowsOf(own, 'pool')[0]['tabu.improvements']).toBe(tabu['tabu.improvements']);
    expect(own.text('out/runs/cqkp-test-001,method=search,parameters.strategies=tabu/solver.log')).toContain('tabu');
    const stored = own
      .cached('objects')
      .map((file) => readFileSync(file, 'utf8'))
      .filter((text) => text.startsWith('{"format":"mbqp-run"'));
    expect(stored.flatMap((text) => JSON.parse(text).strategies)).toContainEqual({
      name: 'tabu',
      seconds: expect.any(Number),
      improvements: Number(tabu['tabu.improvements']),
    });
  });

  test("chooses among the search's parameters, and runs with the best", async () => {
    const search = { method: 'search', solver: '${solver}', iterations: 2000 };
    const own = project({
      params: { solver: 'highs' },
      stages: {
        data: { ...data, with: { ...data.with, test: 0, validation: 1 } },
        trials: runs({ with: search, matrix: { 'parameters.strategies': ['tabu', 'annealing'] } }),
        best: { uses: 'select-settings', inputs: { trials: 'trials' } },
        tuned: runs({ with: search, inputs: { instance: 'data', settings: 'best' } }),
      },
    });
    await own.ran();
    const [{ 'parameters.strategies': chosen }] = rowsOf(own, 'best');
    const columns = Object.keys(rowsOf(own, 'tuned')[0]);
    expect(columns.filter((name) => name.endsWith('.improvements'))).toEqual([`${chosen}.improvements`]);
  });

  test('gives one map of parameters to the search and its rival, and each takes its own', async () => {
    const parameters = { strategies: 'tabu', presolve: 'off' };
    const own = project({
      stages: {
        data,
        runs: runs({ with: { solver: 'highs', iterations: 1, parameters }, matrix: { method: ['search', 'solver'] } }),
      },
    });
    await own.ran();
    expect(rowsOf(own, 'runs').map((row) => row['tabu.seconds'] !== '')).toEqual([true, false]);
    expect(own.text('out/runs/cqkp-test-001,method=solver/solver.log')).not.toContain('Presolving model');
  });

  test.each([
    [
      'with:\n      method: search\n      parameters:\n        strategies: tabu\n        tabu.nothing: 1',
      '10:23',
      'nothing',
    ],
    [
      'with: { method: search, solver: highs }\n    matrix:\n      parameters.strategies: [tabu, taboo]',
      '8:37',
      'taboo',
    ],
  ])('is refused for a bad parameter before anything runs: %#', async (rest, place, word) => {
    const own = project('');
    const start = `stages:\n  data: ${JSON.stringify(data)}\n  runs:\n    uses: baseline\n    inputs: { instance: data }\n`;
    writeFileSync(own.path('p.yaml'), `${start}    ${rest}\n`);
    const { exitCode, stderr } = await own.start('run');
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(`^p.yaml:${place}: stage "runs": .*${word}.*$`)]);
  });
});
