import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, mbqpJson } from '../support/environment.js';
import { amended } from '../support/projects.js';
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
  'timeLimit=0.5',
];
const COUNTED = { iterations: 200, timeLimit: 600 };
/** The runs that must find solutions stop on iterations. */
const pipeline = amended('quickstart.yaml', {
  samples: { with: { timeLimit: 600 } },
  solutions: { with: { timeLimit: 600 } },
  repaired: { with: COUNTED },
  'relax-search': { with: COUNTED },
  untuned: {
    uses: 'baseline',
    inputs: { instance: { from: 'instances', split: 'test' }, relaxation: 'relaxations' },
    with: { solver: '${solver}' },
    matrix: [
      { method: 'solver', ...COUNTED },
      { method: ['rens', 'undercover', 'surco', 'search'], timeLimit: '${timeLimit}' },
    ],
  },
});

test.for([
  ['scip', 'cbqp'],
  ['gurobi', 'cqkp'],
  ['scip', 'portfolio'],
  ['search', 'portfolio'],
])('the quickstart runs with %s on %s', async ([solver, family], context) => {
  await needSolver(context, solver);
  const settings = [...TINY, `solver=${solver}`, `collector=${solver}`, `family=${family}`];
  const command = ['run', pipeline, ...settings.flatMap((setting) => ['--set', setting])];
  const { artifacts } = await mbqpJson(command, { cwd: folderWith() });
  const summary = csvParse(readFileSync(join(artifacts, 'summary.csv'), 'utf8'));
  for (const name of ['solver', 'relax-search', 'cl+wce+repair']) {
    expect(
      summary.find(({ method }) => method === name),
      name,
    ).toMatchObject({ group: family, feasible_rate: '1' });
  }
  // Within its iterations the solver may not get as far as its proof.
  const runs = csvParse(readFileSync(join(artifacts, 'runs.csv'), 'utf8'));
  const { status, primal_gap } = runs.find(({ method }) => method === 'solver');
  expect(Number(primal_gap)).toBeLessThan(status === 'optimal' ? 1e-4 : 1);
});
