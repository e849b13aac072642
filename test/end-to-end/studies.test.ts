import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { collectPool } from '../../src/methods/collection/solver-pool.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { loadSolver } from '../../src/solvers/registry.js';
import { folderWith, mbqpJson, root } from '../support/environment.js';
import { preloading, TICKING_CLOCK } from '../support/preload.js';
import { allPoints, familyInstance } from '../support/problems.js';
import { project } from '../support/projects.js';
import { needSolver } from '../support/solvers.js';

const run = (name, settings, flags = [], env = {}) =>
  mbqpJson(['run', join(root, 'pipelines', `${name}.yaml`), ...settings.flatMap((each) => ['--set', each]), ...flags], {
    cwd: folderWith(),
    env,
  });
const rows = ({ artifacts }, name) => csvParse(readFileSync(join(artifacts, name), 'utf8'));

test.for([
  ['paper/table1', 'scip', { samples: 3200, alone: 6400 }],
  ['paper/table2', 'scip', { samples: 3280, candidates: 24, learned: 1200, untuned: 2400 }],
  ['paper/table3', 'scip', { samples: 820, candidates: 6, learned: 900, untuned: 1800 }],
  ['paper/table4', 'gurobi', { samples: 3280, candidates: 24, learned: 1200, untuned: 1200 }],
  ['desk/table1', 'scip', { alone: 40 }],
  ['desk/table2', 'scip', { learned: 60, untuned: 120 }],
  ['desk/table3', 'scip', { learned: 45, untuned: 90 }],
  ['desk/table4', 'gurobi', { learned: 60, untuned: 60 }],
  ['desk/learning', 'scip', { models: 15, stepwise: 315, 'one-prediction': 210, 'relax-search': 105, parts: 5 }],
  ['desk/stepwise', 'scip', { model: 1, stepwise: 5 }],
  ['desk/stepwise-regions', 'scip', { model: 1, stepwise: 15 }],
  ['desk/stepwise-matrix', 'scip', { model: 8, stepwise: 240 }],
])('%s is planned', async ([name, solver, counts], context) => {
  await needSolver(context, solver);
  const { stages, coreHours } = await run(name, [], ['--dry-run']);
  for (const [id, count] of Object.entries(counts)) expect(stages[id].ran, id).toBe(count);
  if (name.startsWith('paper')) expect(coreHours).toBeGreaterThan((counts.samples * 11_000) / 3600);
});

test.for([
  [{ method: 'solver' }, 2],
  [{ method: 'solver', formulation: 'linear' }, 1],
  [{ method: 'degree' }, 1],
])('with SCIP, an hour of %j is estimated at %d', async ([options, hours], context) => {
  await needSolver(context, 'scip');
  const stages = {
    data: { uses: 'generate', with: { family: 'cbqp', variables: 5, test: 1 } },
    runs: { uses: 'baseline', inputs: { instance: 'data' }, with: { solver: 'scip', timeLimit: 3600, ...options } },
  };
  expect((await project({ stages }).json('run', '--dry-run')).coreHours).toBeCloseTo(hours, 3);
});

test('the study of Table 1 runs, at a small size', async (context) => {
  await needSolver(context, 'scip');
  const small = [
    'families=[cqkp]',
    'variables=30',
    'train=1',
    'relaxationTime=60',
    'subproblemTimes=[60]',
    'aloneTime=60',
  ];
  const table = rows(await run('desk/table1', small), 'tables/collection.csv');
  expect(table.map(({ group, method }) => `${group} ${method}`)).toEqual([
    'cqkp randomized-relax-search',
    'cqkp solver formulation=linear',
    'cqkp solver formulation=nonlinear',
  ]);
  for (const row of table) expect(Number(row.mean_objective)).toBeLessThan(0);
});

test('the study of Table 3 runs, at a small size', async () => {
  const small = [
    ...[
      'solver=highs',
      'variables=30',
      'train=2',
      'validation=1',
      'test=1',
      'epochs=1',
      'stepwiseEpochs=1',
      'lambdas=[1]',
      'fixRatios=[0.3]',
    ],
    ...[
      'timeLimit=0.2',
      'trialTime=0.1',
      'referenceTime=0.1',
      'collectionTime=0.01',
      'searchTime=0.01',
      'collectionFixRatio=0.2',
    ],
  ];
  const result = await run('desk/table3', small, [], preloading(TICKING_CLOCK));
  const summary = rows(result, 'summary.csv');
  expect([...new Set(summary.map(({ group }) => group))]).toEqual(['california', 'great-lakes', 'hawaii']);
  expect(summary).toHaveLength(3 * 12);
  expect(new Set(rows(result, 'paper-methods/summary.csv').map(({ method }) => method))).toEqual(
    new Set(['wce', 'cl', 'cl+wce', 'solver', 'rens', 'undercover', 'relax-search', 'surco']),
  );
});

test('a part of the learning study runs alone, at a small size, and each region meets only its own models', async () => {
  const small = `solver=highs seed=0 variables=30 train=1 regionValidation=1 test=1 trainingSeeds=[1,2] epochs=1
    paperEpochs=1 collectionTime=0.01 subproblemTime=0.002 timeLimit=0.05 referenceTime=0.05 steps=[3] controlSteps=[3]
    lookaheads=[1] fixRatios=[0.3]`.split(/\s+/);
  const result = await run(
    'desk/learning',
    small,
    ['--until', 'part-reports/family=regions'],
    preloading(TICKING_CLOCK),
  );
  const runs = rows(result, 'parts/family=regions/runs.csv');
  expect(result.stages.models.ran).toBe(2);
  for (const region of ['california', 'hawaii', 'great-lakes'])
    expect(
      runs
        .flatMap(({ group, method }) => (group === region ? method : []))
        .sort()
        .join(' '),
    ).toBe('cl+wce relax-search search stepwise stepwise stepwise-degree wce');
});

test("a solver's pool holds the optimum, and solutions that were never the best", async (context) => {
  await needSolver(context, 'scip');
  const [problem, incumbents] = [familyInstance('qmkp', 14, 0, { selected: 0.4, density: 0.8 }), []];
  const request = { budget: new Budget({ seconds: 60 }), seed: 0, onIncumbent: (each) => incumbents.push(each) };
  const solver = await loadSolver('scip', {});
  const { positives } = await collectPool(problem, solver, 1000, request);
  const values = [...allPoints(14)].filter((x) => isFeasible(problem, x)).map((x) => objectiveAt(problem, x));
  expect(positives[0].objective).toBe(Math.min(...values));
  expect(new Set(positives.map(({ x }) => x.join(''))).size).toBe(positives.length);
  expect(positives.length).toBeGreaterThan(incumbents.length);
  const few = await collectPool(problem, solver, 2, request);
  expect([few.positives, few.negatives]).toEqual([positives.slice(0, 2), positives.slice(-1)]);
});
