import { expect, test } from 'vitest';
import { timesBySize } from '../../src/evaluation/metrics/sizes.js';

const run = (variables, time) => ({
  attempt: { group: `lots variables=${variables}`, settings: { variables } },
  method: 'search',
  reference: 100,
  trace: [{ time: 0, objective: 103 }, ...(time ? [{ time, objective: 102 }] : [])],
});

test('each size has the median time to the gap, unless half of the runs never get there', () => {
  const rows = timesBySize([run(500, 7), run(500), run(50, 3), run(50, 1), run(50)], 0.02);
  expect(rows).toMatchObject([
    { group: 'lots', variables: 50, median_seconds: 3, reached: 2, runs: 3 },
    { group: 'lots', variables: 500, median_seconds: null, reached: 1, runs: 2 },
  ]);
});

test('there is no table of one size', () => {
  expect(timesBySize([run(50, 1), run(50, 2)], 0.02)).toEqual([]);
});
