// How often plain diving and diving with repair are feasible: every family, loss and fix ratio, and an untrained model.
//   npm run bench:repair -- [SOLVER]
import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runStages } from './support.js';

const solver = process.argv[2] ?? 'search';
const family = ['cbqp', 'cqkp', 'qmkp', 'wflop', ...(solver === 'highs' ? [] : ['portfolio'])];
const training = { from: 'instances', split: 'train' };

const folder = await runStages({
  instances: { uses: 'generate', with: { variables: 200, train: 12, test: 3 }, matrix: { family } },
  relaxations: { uses: 'relax', inputs: { instance: training } },
  samples: {
    uses: 'randomized-relax-search',
    inputs: { instance: training, relaxation: 'relaxations' },
    with: { iterations: 100 },
  },
  models: {
    uses: 'train',
    inputs: { samples: 'samples' },
    with: { width: 16, heads: 4, batchSize: 2, learningRate: 0.005 },
    matrix: [
      { loss: ['wce', 'cl', 'cl+wce'], epochs: 10 },
      { loss: 'wce', epochs: 0 },
    ],
  },
  runs: {
    uses: 'infer',
    inputs: { instance: { from: 'instances', split: 'test' }, model: 'models' },
    with: { solver, timeLimit: 0.5 },
    matrix: { strategy: ['dive', 'repair'], fixRatio: [0.5, 0.6, 0.7, 0.8, 0.9] },
  },
});

const runs = csvParse(readFileSync(join(folder, 'runs/tasks.csv'), 'utf8'));
const feasible = (name, strategy) => {
  const own = runs.filter((run) => run.family === name && run.strategy === strategy);
  return `${own.filter(({ objective }) => objective !== '').length} of ${own.length}`;
};
console.table(family.map((name) => ({ family: name, dive: feasible(name, 'dive'), repair: feasible(name, 'repair') })));
