import { byKey } from '../../base/group.js';
import { InputError, suggest } from '../../base/input-error.js';
import { isWithSettings } from '../metrics/attempts.js';
import type { Evaluation, SummaryRow } from '../metrics/evaluation.js';
import { cellOf, intervalsOf } from '../metrics/intervals.js';
import { pairingsByGroup, verdictOf, type Pairing } from '../metrics/paired.js';
import type { Estimate } from '../metrics/student.js';
import type { Section, ReportTable } from './section.js';
import { percent } from './tables.js';

export const MEANING_OF_SCORES =
  'Means over the instances, each averaged over its seeds. Lower is better for primal gap and primal integral; a win is the lowest integral on an instance.';

/** The paper's own method. */
const DEFAULT_AGAINST = 'cl+wce';

/** Tables 2 to 4, as the paper lays them out if there are several groups, and then with confidence intervals. */
export function scoreSection(evaluation: Evaluation, remarks: readonly string[]): Section {
  const hasGroups = new Set(evaluation.summary.map(({ group }) => group)).size > 1;
  return {
    heading: 'Results',
    tables: [...(hasGroups ? [overview(evaluation)] : []), withIntervals(evaluation)],
    remarks,
  };
}

/** A group that lacks the method `against` sets its best method against the others. */
export function pairedSection(evaluation: Evaluation, against?: string): Section {
  const methods = [...new Set(evaluation.summary.map(({ method }) => method))];
  if (against !== undefined && !methods.some((name) => isWithSettings(name, against)) && !evaluation.missing)
    throw new InputError(`option "against": no method is called "${against}". ${suggest(against, methods)}`);
  const pairings = pairingsByGroup(evaluation, against ?? DEFAULT_AGAINST);
  const reportTable: ReportTable = {
    name: 'paired',
    caption:
      "The method's figure less its rival's on the same instances, with 95% confidence intervals, so below zero is better. " +
      'The counts, the paired t test and the verdict are of the primal integral, and are not adjusted for the number of rivals.',
    table: {
      header: ['group', 'method', 'rival', 'verdict', 'primal gap', 'primal integral', 'lower, equal, higher', 'p'],
      wordColumns: 4,
      rows: pairings.map((pairing) => [
        pairing.group,
        pairing.method,
        pairing.rival,
        verdictOf(pairing).replace('cannot tell', 'not significant'),
        formatEstimate(pairing.gap, 4),
        formatEstimate(pairing.integral, 3),
        [pairing.lower, pairing.equal, pairing.higher].join(', '),
        formatPValue(pairing),
      ]),
    },
    records: pairings.map((pairing) => {
      const { gap, integral, pValue, group, method, rival, ...counts } = pairing;
      return {
        group,
        method,
        rival,
        verdict: verdictOf(pairing),
        ...columnsOf('gap_difference', gap),
        ...columnsOf('integral_difference', integral),
        ...counts,
        p_value: pValue,
      };
    }),
  };
  return { heading: 'Paired comparisons', tables: pairings.length > 0 ? [reportTable] : [] };
}

function overview({ summary, runs }: Evaluation): ReportTable {
  const [groups, methods] = (['group', 'method'] as const).map((key) => [...new Set(runs.map((run) => run[key]))]);
  const cells = byKey(summary, cellOf);
  const rowAt = (group: string, method: string): SummaryRow | undefined => cells.get(cellOf({ group, method }))?.[0];
  const header = ['method', ...groups.flatMap((group) => [`${group} PG`, `${group} PI`, `${group} wins`])];
  const texts = (row?: SummaryRow): string[] =>
    row
      ? [
          row.primal_gap.toFixed(3) + (row.feasible_rate < 1 ? '†' : ''),
          row.primal_integral.toFixed(2),
          formatWins(row),
        ]
      : ['-', '-', '-'];
  return {
    name: 'overview',
    caption:
      'Mean primal gap (PG), mean primal integral (PI) and wins. † marks a method that left an instance without a solution.',
    table: {
      header,
      wordColumns: 1,
      rows: methods.map((method) => [method, ...groups.flatMap((group) => texts(rowAt(group, method)))]),
    },
    records: methods.map((method) => {
      const figures = groups
        .map((group) => rowAt(group, method))
        .flatMap((row) => [row?.primal_gap, row?.primal_integral, row?.wins]);
      return Object.fromEntries([method, ...figures].map((cell, column) => [header[column], cell]));
    }),
  };
}

function withIntervals(evaluation: Evaluation): ReportTable {
  const rows = intervalsOf(evaluation);
  return {
    name: 'results',
    caption: `${MEANING_OF_SCORES} In brackets are Student's 95% confidence intervals, which are rough with few instances.`,
    table: {
      header: ['group', 'method', 'primal gap', 'primal integral', 'wins', 'feasible', 'instances'],
      wordColumns: 2,
      rows: rows.map(({ row, gap, integral }) => [
        row.group,
        row.method,
        formatEstimate(gap, 4),
        formatEstimate(integral, 3),
        formatWins(row),
        percent(row.feasible_rate),
        String(row.instances),
      ]),
    },
    records: rows.map(({ row: { group, method, wins, feasible_rate, instances }, gap, integral }) => ({
      group,
      method,
      ...columnsOf('primal_gap', gap),
      ...columnsOf('primal_integral', integral),
      wins,
      feasible_rate,
      instances,
    })),
  };
}

function columnsOf(name: string, { mean, low, high }: Estimate): Record<string, number | null> {
  return { [name]: mean, [`${name}_low`]: low, [`${name}_high`]: high };
}

export function formatEstimate({ mean, low, high }: Estimate, digits: number): string {
  return (
    mean.toFixed(digits) + (low === null || high === null ? '' : ` [${low.toFixed(digits)}, ${high.toFixed(digits)}]`)
  );
}

function formatPValue({ pValue }: Pairing): string {
  if (pValue === null) return '-';
  return pValue < 0.001 ? '<0.001' : pValue.toFixed(3);
}

function formatWins({ wins }: SummaryRow): string {
  return String(Number(wins.toFixed(2)));
}
