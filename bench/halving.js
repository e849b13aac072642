// Successive halving beside the full sweep, on the same 27 draws of a training's options.
// The score is the Brier score on the validation instances. Each seed changes both the instances and the draws.
//   npm run bench:halving -- [FAMILY]...
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvParse } from 'd3-dsv';
import { percent, runStages } from './support.js';

const FAMILIES = process.argv.length > 2 ? process.argv.slice(2) : ['cbqp', 'cqkp', 'qmkp'];
const SEEDS = [1, 2, 3];

const rows = [];
for (const family of FAMILIES) {
  for (const seed of SEEDS) {
    const full = await sweep(family, seed);
    const halved = await sweep(family, seed, { over: 'epochs', minimise: 'brier' });
    rows.push({
      family,
      seed,
      'best Brier score': full.scores[0].toFixed(3),
      'with halving': halved.scores[0].toFixed(3),
      above: percent(halved.scores[0] / full.scores[0] - 1),
      'its rank': full.scores.indexOf(halved.scores[0]) + 1,
      'the median draw, above': percent(full.scores[13] / full.scores[0] - 1),
      'full sweep, s': full.seconds.toFixed(1),
      'share of that': percent(halved.seconds / full.seconds),
    });
    console.error(JSON.stringify(rows.at(-1)));
  }
}
console.table(rows);

/** The scores at the full budget, best first, and the core time of all trainings. The data repeats exactly. */
async function sweep(family, seed, halving) {
  const artifacts = await runStages({
    instances: { uses: 'generate', with: { family, variables: 100, train: 24, validation: 12, seed } },
    samples: { uses: 'solver-pool', inputs: { instance: 'instances' }, with: { iterations: 3000 } },
    models: {
      uses: 'train',
      inputs: { samples: { from: 'samples', split: 'train' }, validation: { from: 'samples', split: 'validation' } },
      with: { loss: 'wce', epochs: 27, heads: 4 },
      random: {
        draws: 27,
        seed,
        from: {
          learningRate: { logUniform: [0.0001, 0.03] },
          weightDecay: { logUniform: [0.0001, 0.1] },
          batchSize: [1, 2, 4, 8],
          width: [16, 32],
        },
      },
      halving,
    },
  });
  const tasks = csvParse(readFileSync(join(artifacts, 'models/tasks.csv'), 'utf8'));
  return {
    scores: tasks
      .filter(({ epochsRun }) => epochsRun === '27')
      .map(({ brier }) => Number(brier))
      .sort((a, b) => a - b),
    seconds: tasks.reduce((sum, { taskSeconds }) => sum + Number(taskSeconds), 0),
  };
}
