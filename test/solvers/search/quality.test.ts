import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readProblem } from '../../../src/formats/problem-file.js';
import { referenceData } from '../../support/environment.js';
import { familyInstance } from '../../support/problems.js';
import { solve } from '../../support/solvers.js';

// Each bound holds for several seeds with little to spare, and each kind misses it without its leading strategies.
// So a change that weakens one of them fails here.

/** A reference instance, with its published value. */
const published = (folder, file) => (context) => {
  const table = csvParse(readFileSync(referenceData(context, 'instances', folder, 'best-known.csv'), 'utf8'));
  const { format, best_known } = table.find((row) => row.file === file);
  return { problem: readProblem(referenceData(context, 'instances', folder, file), { format }), best: +best_known };
};

/** No wind farm has a published value. This is the best that two runs of 40 s found. */
const windFarm = () => ({ problem: familyInstance('wflop', 1000), best: 78.2070987 });

const SPINS = ['spin-annealing', 'spin-merging'];

describe.each([
  ['max-cut on a random graph', published('hard', 'G55.txt'), 200_000, 0.12, SPINS],
  ['max-cut on a grid', published('hard', 'G32.txt'), 20_000, 0, SPINS],
  [
    'a quadratic assignment',
    published('hard', 'tai40a.dat'),
    100_000,
    0.6,
    ['assignment-annealing', 'assignment-tabu'],
  ],
  ['a linear ordering', published('', 'qplib/QPLIB_2315.qplib.gz'), 20_000, 0, ['order-annealing']],
  ['a knapsack', published('', 'large/qkp_1000_50_1.lp.gz'), 20_000, 0, ['vector-tabu']],
  ['a wind farm', windFarm, 100_000, 3.2, ['relocation']],
  ['a problem of general rows', published('', 'qplib/QPLIB_7139.qplib.gz'), 50_000, 0, ['annealing']],
  ['portfolios in blocks', published('hard', 'bqp_a050_t10_orig_b020_l0.0001.lp.xz'), 150_000, 0, ['row-blocks']],
  [
    'facility location',
    published('mixed', 'facility.lp.gz'),
    40_000,
    0.2,
    ['reweighting', 'batch-diving', 'mixed-tabu'],
  ],
  ['lot sizing', published('mixed', 'lot-sizing.lp.gz'), 100_000, 0.6, ['window-sweep', 'window-search']],
  [
    'a portfolio with a risk',
    published('', 'qplib/QPLIB_4270.qplib.gz'),
    30_000,
    0.6,
    ['relaxation', 'batch-diving', 'diving'],
  ],
])('%s', (_, load, iterations, percent, leaders) => {
  const gapWith = async (context, parameters) => {
    const { problem, best } = load(context);
    const { objective = NaN } = await solve('search', problem, { iterations }, {}, { parameters });
    return ((problem.sense === 'max' ? -100 : 100) * (objective - best)) / Math.abs(best);
  };

  test(`is solved to ${percent}% in ${iterations} iterations, and its best known value is not passed`, async (context) => {
    const gap = await gapWith(context, {});
    expect(gap).toBeLessThanOrEqual(percent + 1e-6);
    expect(gap).toBeGreaterThan(-1e-4);
  });

  test(`is not without ${leaders}`, async (context) => {
    expect(await gapWith(context, { strategies: leaders.map((name) => `-${name}`).join() })).toBeGreaterThan(
      percent + 1e-6,
    );
  });
});
