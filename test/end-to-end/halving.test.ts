import { writeFileSync } from 'node:fs';
import { csvParse } from 'd3-dsv';
import { expect, test } from 'vitest';
import { project } from '../support/projects.js';

const RATES = [1, 2, 3, 4, 5, 6, 7, 8, 9];
// It logs the steps that it does, and goes on from its last rung. Seed 1 favours rate 1, and the mean rate 5.
const FIT = `done=$(cat previous/steps 2>/dev/null || echo 0)
echo "$rate $seed $done $steps" >> "$project/log"; echo $steps > steps
if [ -e "$project/break-$rate" ]; then exit 1; fi
luck=0; if [ $rate = 1 ]; then luck=$((seed == 1 ? -50 : 50)); fi
echo "{\\"loss\\": $(((rate - 5) * (rate - 5) * 2 + rate + luck))}" > m.json`;

const sweep = (halving = {}, more = {}) =>
  project({
    stages: {
      fit: {
        uses: 'exec',
        with: { command: FIT, outputs: 'steps', metrics: 'm.json', 'vars.steps': 9 },
        matrix: { 'vars.rate': RATES, 'vars.seed': [1, 2] },
        halving: { over: 'vars.steps', minimise: 'loss', ...halving },
      },
      each: { uses: 'exec', inputs: { fit: 'fit' }, with: { command: 'true' } },
      all: {
        uses: 'exec',
        inputs: { fits: 'fit' },
        gather: ['fits'],
        pool: ['vars.rate', 'vars.seed'],
        with: { command: 'cp inputs/fits/labels.csv .', outputs: 'labels.csv' },
      },
      ...more,
    },
  });
const reaching = (own, steps) =>
  csvParse(own.text('out/fit/halving.csv'))
    .filter((row) => row['vars.steps'] === String(steps))
    .map((row) => `${row['vars.rate']} ${row.outcome}`);

test('the best third by the mean over seeds goes on from where it stopped, and later stages see only the last rung', async () => {
  const own = sweep({}, { report: { uses: 'report', inputs: { metrics: 'fit' }, with: { minimise: 'loss' } } });
  const forecast = await own.json('run', '--dry-run');
  expect(forecast.tasks.filter(({ id, certain }) => certain && id.startsWith('fit'))).toHaveLength(18);
  const { stages } = await own.json('run');
  expect(stages.fit).toMatchObject({ ran: 18 + 6 + 2, pruned: 28, skipped: 0 });
  expect(stages.each).toMatchObject({ pruned: 16, skipped: 0 });
  expect(reaching(own, 3)).toEqual(['5 promoted', '4 stopped', '6 stopped']);
  expect(reaching(own, 9)).toEqual(['5 best']);
  expect(own.lines('log').filter((line) => line.startsWith('5 2 '))).toEqual(['5 2 0 1', '5 2 1 3', '5 2 3 9']);
  expect(own.lines('out/all/labels.csv')).toEqual(['input,vars.rate,vars.seed', '1,5,1', '2,5,2']);
  expect(own.text('out/report.html')).toContain('By loss, the best setting is vars.rate=5 ');

  expect((await own.json('run', '--dry-run')).tasks).toEqual([]);
  const again = await own.start('run');
  expect(again.stdout).toContain('fit: the best setting is vars.rate=5, with loss 5');
  expect(again.stdout).toContain('Tasks: 0 ran');
  await own.cache('gc');
  expect((await own.ran()).fit).toBe(0);
});

test('a trial that fails drops out and the rest go on, but the run fails', async () => {
  const own = sweep();
  writeFileSync(own.path('break-5'), '');
  expect((await own.start('run')).exitCode).toBe(1);
  expect(reaching(own, 1).at(-1)).toBe('5 failed');
  expect(own.lines('out/all/labels.csv').slice(1)).toEqual(['1,4,1', '2,4,2']);
});

test('it can maximise, from a budget and by a factor of its own, up to one stage', async () => {
  const own = sweep({ minimise: undefined, maximise: 'loss', from: 2, factor: 4 });
  await own.ran('--until', 'each');
  expect(reaching(own, 9)).toEqual(['9 best', '1 finished', '8 finished']);
});

test.each([
  [{ over: 'epochs' }, 2, 'unknown option "epochs"'],
  [{ over: 'vars.rate' }, 2, 'cannot be swept too'],
  [{ over: 'vars.other' }, 2, 'needs the full budget'],
  [{ from: 9 }, 2, 'must be below the full one'],
  [{ maximise: 'loss' }, 2, 'one of "minimise" and "maximise"'],
  [{ per: ['vars.rate'] }, 2, 'seeds are only repeats'],
  [{ minimise: 'los' }, 1, 'no trial has a finite metric "los". Did you mean "loss"?'],
])('%j is refused', async (halving, code, cause) => {
  const { exitCode, stderr } = await sweep(halving).start('run');
  expect([exitCode, stderr]).toEqual([code, expect.stringContaining(cause)]);
});

const instances = { uses: 'generate', with: { family: 'cqkp', variables: 20, train: 3, validation: 2, test: 1 } };

test('a training that is resumed twice gives the very model of one that ran through', async () => {
  const train = {
    uses: 'train',
    inputs: { samples: { from: 'samples', split: 'train' }, validation: { from: 'samples', split: 'validation' } },
    with: { loss: 'wce', epochs: 9, width: 8, heads: 2, batchSize: 2, schedule: 'cosine' },
    matrix: { learningRate: [0.0001, 0.003, 0.01] },
  };
  const own = project({
    stages: {
      instances,
      samples: { uses: 'solver-pool', inputs: { instance: 'instances' }, with: { iterations: 200 } },
      whole: train,
      halved: { ...train, halving: { over: 'epochs', minimise: 'brier' } },
    },
  });
  await own.ran();
  const last = csvParse(own.text('out/halved/tasks.csv')).at(-1);
  expect(last).toMatchObject({ epochs: '9', resumedAfterEpoch: '3' });
  const file = `learningRate=${last.learningRate}/model.json`;
  expect(own.text(`out/halved/${file}`)).toBe(own.text(`out/whole/${file}`));
});

test('timed runs are halved by their gap to the best of the rung, and never on test instances', async () => {
  const own = project({
    params: { split: 'validation' },
    stages: {
      instances: { ...instances, with: { ...instances.with, variables: 60 } },
      runs: {
        uses: 'baseline',
        inputs: { instance: { from: 'instances', split: '${split}' } },
        with: { method: 'degree', iterations: 900 },
        matrix: { fixRatio: [0.95, 0, 0.9] },
        halving: { over: 'iterations', from: 300, minimise: 'primalGap' },
      },
      chosen: { uses: 'select-fix-ratio', inputs: { trials: 'runs' } },
    },
  });
  expect((await own.start('run')).stdout).toContain('chose fixRatio=0\n');
  expect((await own.start('run', '--set', 'split=test')).stderr).toContain('holds the test instance');
});

test('a module keeps its state from rung to rung', async () => {
  const module = `export default {
    options: { rounds: { type: 'integer' }, rate: { type: 'number' } },
    run(_, { rounds, rate }, { previous = [], keep, report, publish }) {
      keep([...previous, rounds]);
      report({ loss: rate });
      publish('rounds', [...previous, rounds].join());
    },
  };`;
  const fit = {
    uses: './m.js',
    with: { rounds: 9 },
    matrix: { rate: [2, 1, 3] },
    halving: { over: 'rounds', minimise: 'loss' },
  };
  const own = project({ stages: { fit } }, { 'm.js': module });
  await own.ran();
  expect(own.text('out/fit/rate=1/rounds')).toBe('1,3,9');
});
