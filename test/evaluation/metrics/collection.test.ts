import { expect, test } from 'vitest';
import { summariseCollection } from '../../../src/evaluation/metrics/comparison.js';
import { collectionSummary } from '../../../src/evaluation/report/attachments.js';
import { collectionSection } from '../../../src/evaluation/report/sections/collection.js';

const statistics = { positives: 0, negatives: 0, infeasible_subproblems: 3 };

test('a collection that found no solution on any instance has counts, and no mean objective', () => {
  expect(summariseCollection([{ group: 'g', ...statistics }])).toEqual([{ group: 'g', instances: 1, ...statistics }]);
});

test("the report shows dashes for such a collection's objective and share", () => {
  const task = { labels: { group: 'g' }, options: {}, coreSeconds: 1, inputCoreSeconds: {} };
  const attachmentOf = (_, format) => (format === collectionSummary ? { method: 'pool', statistics } : undefined);
  const [{ table }] = collectionSection({ stages: [{ tasks: [task] }], attachmentOf }).tables;
  expect(table.rows).toEqual([['g', 'pool', '1', '1.00', '0.00', '0.00', '3.00', '-', '-']]);
});
