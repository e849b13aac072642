import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { instanceNameOf, readProblem } from '../../src/formats/problem-file.js';
import { fileWith, folderWith, mbqpJson, referenceData, root } from '../support/environment.js';
import { needSolver, solve } from '../support/solvers.js';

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

test('every format sample gives its optimum, or is refused for what it really holds', async (context) => {
  const REFUSED = {
    'the quadratic constraint':
      /qcqp|pyomo|tricky_quadratic|quadratic_binary|quadratic_program|sample|test_integer|quadratic_variables/,
    'in the section "SOS"': /model1_tricky/,
    'in the section "Semi-Continuous"': /meanvarxsc/,
  };
  const { command } = await needSolver(context, 'scip');
  for (const { file, optimum } of csvParse(readFileSync(referenceData(context, 'formats/expected.csv'), 'utf8'))) {
    const path = referenceData(context, 'formats', file);
    const [reason] = Object.entries(REFUSED).find(([, files]) => files.test(file)) ?? [];
    if (reason) expect(() => readProblem(path), file).toThrow(reason);
    else {
      const { status, objective } = await solve('search', readProblem(path), { iterations: 1500 });
      if (/^[a-z]/.test(optimum)) expect(status, file).toBe(optimum);
      else {
        // Where the source states none, SCIP reads the file itself, or its LP twin where it knows no QSECTION.
        const scips = async () => {
          const source = path.replace('qjh_uncon.mps', 'qjh_uncon.lp');
          const copy = fileWith(source.endsWith('.lp') ? 'a.lp' : 'a.mps', readFileSync(source));
          const steps = [`read ${copy}`, 'set limits nodes 300', 'optimize', 'quit'].flatMap((step) => ['-c', step]);
          const { stdout } = await execa(command[0], [...command.slice(1), ...steps], {
            stdin: 'ignore',
            timeout: 60_000,
          });
          return /^Primal Bound\s*: (\S+)/m.exec(stdout)[1];
        };
        expect(objective, file).toBeCloseTo(Number(optimum || (await scips())), 3);
      }
    }
  }
});

test('the twins agree across formats', (context) => {
  // The twins were written with 15 digits.
  const rounded = (value) => Math.fround(value);
  const byName = ({ sense, constant, variableNames: names, linear, diagonal, isBinary, lower, upper, terms, rows }) => {
    const line = (row) =>
      Array.from(
        rows.index.subarray(rows.start[row], rows.start[row + 1]),
        (k, at) => `${rounded(rows.value[rows.start[row] + at])} ${names[k]}`,
      ).sort();
    return {
      ...{ sense, constant },
      variables: names
        .map((name, k) => [name, isBinary[k], ...[lower[k], upper[k], linear[k], diagonal[k]].map(rounded)].join())
        .sort(),
      terms: Array.from(terms.coefficient, (value, k) =>
        [...[names[terms.first[k]], names[terms.second[k]]].sort(), rounded(value)].join(),
      ).sort(),
      rows: rows.names.map((_, row) => [rounded(rows.lower[row]), rounded(rows.upper[row]), line(row)].join()).sort(),
    };
  };
  const twins = readdirSync(referenceData(context, 'instances/twins'));
  expect(twins).toHaveLength(10);
  for (const twin of twins) {
    const { file } = bestKnown(context).find((row) => instanceNameOf(row.file) === instanceNameOf(twin));
    const original = readProblem(referenceData(context, 'instances', file));
    expect(byName(readProblem(referenceData(context, 'instances/twins', twin))), twin).toEqual(byName(original));
  }
});
