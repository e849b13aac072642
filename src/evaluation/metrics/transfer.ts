import { groupBy } from '../../base/group.js';
import { tableNames, type Attempt } from './attempts.js';
import type { TransferRow } from './evaluation.js';

/** The mean gap of each method by the region that it learned in and the group that it was tested on. */
export function transferOf(gaps: ReadonlyMap<Attempt, number>): TransferRow[] {
  const learned = [...gaps.keys()].filter(({ settings }) => 'trainedOn' in settings);
  const rows = groupBy(learned, ({ settings }) => String(settings.trainedOn)).flatMap((attempts) => {
    const names = tableNames(attempts);
    return groupBy(attempts, (attempt) => JSON.stringify([names.get(attempt), attempt.group])).map((cell) => ({
      method: names.get(cell[0]) as string,
      trained_on: String(cell[0].settings.trainedOn),
      group: cell[0].group,
      primal_gap: cell.reduce((sum, attempt) => sum + (gaps.get(attempt) as number), 0) / cell.length,
    }));
  });
  // Where each group met one model alone, the summary says it all.
  return groupBy(rows, ({ method, group }) => JSON.stringify([method, group])).some(({ length }) => length > 1)
    ? rows
    : [];
}
