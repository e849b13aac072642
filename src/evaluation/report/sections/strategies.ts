import { groupBy } from '../../../base/group.js';
import type { Evaluation } from '../../metrics/evaluation.js';
import { cellOf } from '../../metrics/instance-scores.js';
import { drawBarPairs } from '../charts/row-charts.js';
import { figureFile, type Section } from '../section.js';
import { percent, tableOf } from '../tables.js';

const TIME_AND_IMPROVEMENT_COLOURS = ['#a8a8a8', '#1f5fbf'];
/** A sweep has a picture for each setting. */
const MAX_OPEN_FIGURES = 4;

/** Where the built-in search spent its time, and which strategies found its improvements. */
export function strategySection({ strategies = [] }: Evaluation): Section {
  const figures = groupBy(strategies, cellOf).map((own, k) => {
    const [{ group, method }] = own;
    const chart = {
      title: `${method} on ${group}`,
      subtitle: 'Grey: share of the time. Blue: share of the improvements.',
      rows: own.map((row) => ({ name: row.strategy, values: [row.time_share, row.improvement_share] })),
      scale: { tickFormat: percent },
    };
    const svg = drawBarPairs(chart, TIME_AND_IMPROVEMENT_COLOURS);
    return { file: figureFile('plots/strategies-', k + 1, `${group}-${method}`), svg };
  });
  const table = tableOf(
    strategies,
    ['group', 'method', 'strategy'],
    [
      ['share of time', (row) => percent(row.time_share)],
      ['share of improvements', (row) => percent(row.improvement_share)],
      ['seconds', (row) => row.seconds.toFixed(2)],
      'improvements',
      'runs',
    ],
  );
  const caption =
    "Shares are taken within each run, and averaged over all of the method's runs. The other figures are totals over the runs in which the strategy took part. " +
    'An improvement is a solution better than all before it, however slightly.';
  const tables = [{ name: 'strategies', caption, table, records: strategies }];
  return { heading: 'Strategies of the search', figures, maxOpenFigures: MAX_OPEN_FIGURES, tables };
}
