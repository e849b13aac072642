import { csvParse } from 'd3-dsv';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { instanceNameOf, readProblem } from '../src/formats/problem-file.js';
import { folderWith, mbqpJson, referenceData, root } from './support/environment.js';

const bestKnown = (context) => csvParse(readFileSync(referenceData(context, 'instances/best-known.csv'), 'utf8'));

test('every published instance is read with its published sense and size', (context) => {
  for (const { file, sense, variables, continuous, constraints } of bestKnown(context)) {
    const problem = readProblem(referenceData(context, 'instances', file));
    const found = [
      problem.sense,
      problem.linear.length,
      problem.isBinary.filter((flag) => !flag).length,
      problem.rows.names.length,
    ];
    expect(found, file).toEqual([sense, Number(variables), Number(continuous), Number(constraints)]);
  }
});

test('LP twins hold the same objective as their QPLIB files', (context) => {
  const published = bestKnown(context);
  const twins = readdirSync(referenceData(context, 'instances/twins')).filter((file) => file.endsWith('.lp'));
  expect(twins).toHaveLength(5);
  for (const twin of twins) {
    const { file } = published.find((row) => instanceNameOf(row.file) === instanceNameOf(twin));
    const [one, other] = [`twins/${twin}`, file].map((path) => readProblem(referenceData(context, 'instances', path)));
    for (const part of ['variableNames', 'linear', 'diagonal', 'terms', 'lower', 'upper'])
      expect(one[part], `${twin} ${part}`).toEqual(other[part]);
  }
});

test('check reproduces every published solution', async (context) => {
  const folder = referenceData(context, 'instances/qplib');
  const solutions = readdirSync(folder).filter((file) => file.endsWith('.sol'));
  expect(solutions.length).toBeGreaterThan(0);
  for (const solution of solutions) {
    const instance = solution.replace('.sol', '.qplib');
    const { feasible, objective } = await mbqpJson(['check', instance, solution], { cwd: folder });
    const published = Number(bestKnown(context).find(({ file }) => file.endsWith(instance)).best_known);
    expect([feasible, objective]).toEqual([true, expect.closeTo(published, 6)]);
  }
});

test('solve reaches the published value of QPLIB_0067', async (context) => {
  const file = referenceData(context, 'instances/qplib/QPLIB_0067.qplib');
  expect((await mbqpJson(['solve', file, '--iterations', '100000'])).objective).toBe(-110942);
});

test('the benchmark pipeline compares methods against the best known values', async (context) => {
  const folder = referenceData(context, 'instances');
  const settings = [
    `files=${folder}/qplib/QPLIB_{0031,0067,5881,10042}.*`,
    `bestKnown=${folder}/best-known.csv`,
    'timeLimit=0.5',
  ];
  const command = ['run', join(root, 'pipelines/benchmark.yaml'), ...settings.flatMap((setting) => ['--set', setting])];
  const { artifacts } = await mbqpJson(command, { cwd: folderWith() });
  const runs = csvParse(readFileSync(join(artifacts, 'runs.csv'), 'utf8'));
  const row = (instance, method) => runs.find((run) => run.instance === instance && run.method === method);
  expect(runs).toHaveLength(28);
  expect(row('QPLIB_5881', 'solver').reference).toBe('13067');
  expect(row('QPLIB_0031', 'solver')).toMatchObject({ status: 'unsupported', primal_gap: '1' });
});
