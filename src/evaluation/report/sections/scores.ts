import { byKey } from '../../../base/group.js';
import type { Evaluation, SummaryRow } from '../../metrics/evaluation.js';
import { cellOf, intervalsOf } from '../../metrics/instance-scores.js';
import type { Section, ReportTable } from '../section.js';
import { COUNT_COLUMNS, estimateFields, formatEstimate, formatWins, tableOf } from '../tables.js';

export const MEANING_OF_SCORES =
  'Means over the instances, each averaged over its seeds. Lower is better for primal gap and primal integral; a win is the lowest integral on an instance.';

/** Tables 2 to 4, as the paper lays them out if there are several groups, and then with confidence intervals. */
export function scoreSection(evaluation: Evaluation, remarks: readonly string[]): Section {
  const hasGroups = new Set(evaluation.summary.map(({ group }) => group)).size > 1;
  const tables = [...(hasGroups ? [overview(evaluation)] : []), withIntervals(evaluation)];
  return { heading: 'Results', tables, remarks };
}

function overview({ summary, runs }: Evaluation): ReportTable {
  const [groups, methods] = (['group', 'method'] as const).map((key) => [...new Set(runs.map((run) => run[key]))]);
  const cells = byKey(summary, cellOf);
  const header = ['method', ...groups.flatMap((group) => [`${group} PG`, `${group} PI`, `${group} wins`])];
  const linesOf = <T>(cellsOf: (row?: SummaryRow) => T[]): (T | string)[][] =>
    methods.map((method) => [method, ...groups.flatMap((group) => cellsOf(cells.get(cellOf({ group, method }))?.[0]))]);
  const rows = linesOf((row) => {
    if (!row) return ['-', '-', '-'];
    const mark = row.feasible_rate < 1 ? '†' : '';
    return [row.primal_gap.toFixed(3) + mark, row.primal_integral.toFixed(2), formatWins(row)];
  });
  const exact = linesOf((row) => [row?.primal_gap, row?.primal_integral, row?.wins]);
  const records = exact.map((line) => Object.fromEntries(line.map((cell, column) => [header[column], cell])));
  const caption =
    'Mean primal gap (PG), mean primal integral (PI) and wins. † marks a method that left an instance without a solution.';
  return { name: 'overview', caption, table: { header, wordColumns: 1, rows }, records };
}

function withIntervals(evaluation: Evaluation): ReportTable {
  const rows = intervalsOf(evaluation);
  return {
    name: 'results',
    caption: `${MEANING_OF_SCORES} In brackets are Student's 95% confidence intervals, which are rough with few instances.`,
    table: tableOf(
      rows,
      ['group', 'method'],
      [
        ['primal gap', ({ gap }) => formatEstimate(gap, 4)],
        ['primal integral', ({ integral }) => formatEstimate(integral, 3)],
        ...COUNT_COLUMNS,
      ],
    ),
    records: rows.map(({ group, method, gap, integral, wins, feasible_rate, instances }) => ({
      group,
      method,
      ...estimateFields('primal_gap', gap),
      ...estimateFields('primal_integral', integral),
      wins,
      feasible_rate,
      instances,
    })),
  };
}
