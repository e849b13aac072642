import { expect, test } from 'vitest';
import { transferLossOf } from '../../../src/evaluation/metrics/transfer.js';

const gapsOf = (byRegion) =>
  new Map(
    Object.entries(byRegion).flatMap(([trainedOn, gaps]) =>
      gaps.map((gap, k) => [
        { group: 'maine', instanceName: `farm${k}`, settings: { trainedOn }, run: { method: 'm', instance: `${k}` } },
        gap,
      ]),
    ),
  );

test("a region's loss is paired by instance, with Student's interval", () => {
  const rows = transferLossOf(gapsOf({ maine: [0.1, 0.5, 0.3], hawaii: [0.11, 0.52, 0.33], gulf: [0.13, 0.5, 0.31] }));
  // The differences are 0.01, 0.02 and 0.03, and t is 4.3027 with two degrees of freedom.
  const margin = (4.3027 * 0.01) / Math.sqrt(3);
  expect(rows.map((row) => row.trained_on)).toEqual(['any other', 'hawaii', 'gulf']);
  expect(rows[1]).toMatchObject({
    group: 'maine',
    instances: 3,
    loss: expect.closeTo(0.02, 9),
    low: expect.closeTo(0.02 - margin, 5),
    high: expect.closeTo(0.02 + margin, 5),
  });
  expect(rows[0]).toMatchObject({ instances: 3, loss: expect.closeTo(0.1 / 6, 9) });
});

test('without a model of its own, a region has no loss to tell', () =>
  expect(transferLossOf(gapsOf({ hawaii: [0.1], gulf: [0.2] }))).toEqual([]));
