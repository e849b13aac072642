import { csvParse } from 'd3-dsv';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { formatLp } from '../../src/formats/lp/writer.js';
import { folderWith, mbqp, mbqpJson } from '../support/environment.js';
import { familyInstance } from '../support/problems.js';
import { amended } from '../support/projects.js';

const SMALL = [
  'variables=50',
  'train=12',
  'validation=2',
  'test=2',
  'epochs=8',
  'stepwiseEpochs=2',
  'steps=[6]',
  'lambdas=[1, 2]',
  'fixRatios=[0.6, 0.7]',
  'timeLimit=0.3',
  'referenceTime=0.3',
];
// This stage must find solutions, so it stops on nodes.
const pipeline = amended('quickstart.yaml', { 'relax-search': { with: { iterations: 10, timeLimit: 600 } } });
const cwd = folderWith();
const command = (...settings) => ['run', pipeline, ...[...SMALL, ...settings].flatMap((setting) => ['--set', setting])];
const ranIn = ({ stages }) =>
  Object.fromEntries(
    Object.entries(stages)
      .filter(([, { ran }]) => ran > 0)
      .map(([id, { ran }]) => [id, ran]),
  );
const table = (name) => csvParse(readFileSync(join(cwd, 'artifacts/quickstart', name), 'utf8'));

let first;
beforeAll(async () => (first = await mbqpJson(command(), { cwd })));

test('leaves the summary of every method, the page and Table 1', () => {
  expect(first.stages.candidates).toEqual({ uses: 'train', ran: 4, cached: 0, failed: 0, skipped: 0 });
  const summary = table('summary.csv');
  expect(summary.columns.join()).toBe('group,method,primal_gap,primal_integral,wins,feasible_rate,instances');
  expect(summary.map(({ method }) => method).sort()).toEqual([
    'cl',
    'cl+wce',
    'cl+wce+repair',
    'degree',
    'relax-search',
    'rens',
    'search',
    'solver',
    'stepwise',
    'stepwise-degree',
    'surco',
    'undercover',
    'wce',
  ]);
  expect(summary.reduce((sum, { wins }) => sum + Number(wins), 0)).toBeCloseTo(2);
  expect(table('collection.csv')[0]).toMatchObject({ group: 'cbqp', instances: '14' });
  expect(readFileSync(join(first.artifacts, 'report.html'), 'utf8')).toContain('<svg');
});

test('chooses the lowest Brier score and the lowest primal integral', () => {
  const lowest = (rows, column) => rows.toSorted((a, b) => a[column] - b[column])[0];
  const chosen = (stage) => table(`${stage}/tasks.csv`).find(({ loss }) => loss === 'cl+wce');
  expect(chosen('selected').lambda).toBe(lowest(table('selected/loss=cl+wce/scores.csv'), 'brier').lambda);
  expect(chosen('models').fixRatio).toBe(lowest(table('models/loss=cl+wce/scores.csv'), 'primalIntegral').fixRatio);
});

test('charges relax-search for its cached relaxation', () => {
  const seconds = new Map(table('relaxations/tasks.csv').map((row) => [row.instance, Number(row.seconds)]));
  for (const { instance, foundAt } of table('relax-search/tasks.csv'))
    expect(Number(foundAt)).toBeGreaterThan(seconds.get(instance));
});

test('a second run executes nothing, and prints the table and its files', async () => {
  const { stdout } = await mbqp(command(), { cwd });
  expect(stdout).toMatch(
    /group +method +primal gap[^]*cbqp +cl\+wce[^]*Tasks: 0 ran[^]*artifacts.quickstart.summary\.csv/,
  );
});

test('a trained model solves an instance of 1000 variables', async () => {
  writeFileSync(join(cwd, 'large.lp'), formatLp(familyInstance('cbqp', 1000)));
  const solve = (...more) => mbqpJson(['solve', 'large.lp', '--iterations', '500', ...more], { cwd });
  const [learned, plain] = [
    await solve(
      '--model',
      'artifacts/quickstart/models/loss=wce/model.json',
      '--strategy',
      'repair',
      '--out',
      'large.sol',
    ),
    await solve(),
  ];
  expect((await mbqpJson(['check', 'large.lp', 'large.sol'], { cwd })).objective).toBe(learned.objective);
  expect(learned.objective / plain.objective).toBeGreaterThan(0.85);
  expect(learned.trace[0].objective).not.toBe(plain.trace[0].objective);
});

test('one more λ trains one more model', async () => {
  const more = command('lambdas=[1, 2, 5]');
  const { stdout } = await mbqp([...more, '--dry-run'], { cwd });
  expect(stdout).toContain('1 would run: new task (candidates/loss=cl+wce,lambda=5)');
  const ran = ranIn(await mbqpJson(more, { cwd }));
  expect(ran).toMatchObject({ candidates: 1, selected: 1 });
  for (const stage of ['instances', 'relaxations', 'samples', 'references', 'degree'])
    expect(ran).not.toHaveProperty(stage);
});

test('one more test instance computes only that one', async () => {
  const expected = {
    instances: 1,
    relaxations: 1,
    references: 1,
    learned: 3,
    'relax-search': 1,
    degree: 1,
    repaired: 1,
    stepwise: 1,
    'stepwise-degree': 1,
    untuned: 5,
    results: 1,
    report: 1,
  };
  expect(ranIn(await mbqpJson(command('test=3'), { cwd }))).toEqual(expected);
});
