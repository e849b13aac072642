import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, mbqpJson, root } from '../support/environment.js';
import { needSolver } from '../support/solvers.js';

const TINY = [
  'variables=20',
  'train=3',
  'validation=1',
  'test=1',
  'epochs=2',
  'stepwiseEpochs=1',
  'steps=3',
  'lambdas=1',
  'fixRatios=0.5',
  'referenceTime=0.2',
];

test.for([
  ['scip', 'cbqp'],
  ['gurobi', 'cqkp'],
  ['scip', 'portfolio'],
  ['search', 'portfolio'],
])('the quickstart runs with %s on %s', async ([solver, family], context) => {
  await needSolver(context, solver);
  const settings = [
    ...TINY,
    `solver=${solver}`,
    `collector=${solver}`,
    `family=${family}`,
    `timeLimit=${solver === 'search' ? 0.5 : 2}`,
  ];
  const command = [
    'run',
    join(root, 'pipelines/quickstart.yaml'),
    ...settings.flatMap((setting) => ['--set', setting]),
  ];
  const { artifacts } = await mbqpJson(command, { cwd: folderWith() });
  const summary = csvParse(readFileSync(join(artifacts, 'summary.csv'), 'utf8'));
  for (const name of ['solver', 'relax-search', 'cl+wce+repair']) {
    expect(
      summary.find(({ method }) => method === name),
      name,
    ).toMatchObject({ group: family, feasible_rate: '1' });
  }
  // On a busy machine the solver may not get as far as its proof.
  const runs = csvParse(readFileSync(join(artifacts, 'runs.csv'), 'utf8'));
  const { status, primal_gap } = runs.find(({ method }) => method === 'solver');
  expect(Number(primal_gap)).toBeLessThan(status === 'optimal' ? 1e-4 : 1);
});
