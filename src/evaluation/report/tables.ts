import type { Cell } from '../../base/files/csv.js';
import type { CollectionStatistics, Evaluation, SummaryRow, SweepRow } from '../metrics/evaluation.js';
import type { Estimate } from '../metrics/student.js';

/** A table with its numbers already rounded for reading. */
export interface Table {
  readonly header: readonly string[];
  /** How many columns, from the left, hold words. */
  readonly wordColumns: number;
  readonly rows: readonly (readonly string[])[];
}

/** A field that is shown as it is, under its own name, or a title with the text of a row's cell. */
export type Column<Row> = (keyof Row & string) | readonly [title: string, textOf: (row: Row) => string];

/** The columns of words come first. */
export function tableOf<Row>(
  rows: readonly Row[],
  words: readonly Column<Row>[],
  figures: readonly Column<Row>[] = [],
): Table {
  const columns = [...words, ...figures];
  return {
    header: columns.map((column) => (typeof column === 'string' ? column : column[0])),
    wordColumns: words.length,
    rows: rows.map((row) =>
      columns.map((column) => (typeof column === 'string' ? String(row[column]) : column[1](row))),
    ),
  };
}

export const COUNT_COLUMNS: readonly Column<SummaryRow>[] = [
  ['wins', formatWins],
  ['feasible', (row) => percent(row.feasible_rate)],
  'instances',
];

/** The paper's Table 1. */
export const COLLECTION_COLUMNS: readonly Column<CollectionStatistics>[] = [
  ['positives', (row) => row.positives.toFixed(2)],
  ['negatives', (row) => row.negatives.toFixed(2)],
  ['subproblems without a solution', (row) => row.infeasible_subproblems.toFixed(2)],
  ['mean objective', (row) => row.mean_objective?.toFixed(2) ?? '-'],
  ['frac. U', (row) => (typeof row.frac_u === 'number' ? percent(row.frac_u) : '-')],
];

export function summaryTable({ summary }: Evaluation): Table {
  const gap: Column<SummaryRow> = ['primal gap', (row) => row.primal_gap.toFixed(4)];
  const integral: Column<SummaryRow> = ['primal integral', (row) => row.primal_integral.toFixed(4)];
  return tableOf(summary, ['group', 'method'], [gap, integral, ...COUNT_COLUMNS]);
}

/** The rows with a column for each swept option. */
export function sweepRows({ sweep }: Evaluation): Record<string, Cell>[] {
  const blank = Object.fromEntries(
    sweep.flatMap(({ parameters }) => Object.keys(parameters)).map((option) => [option, '']),
  );
  return sweep.map(({ group, method, parameters, metrics = {}, isBest, ...figures }) => {
    const row: Record<string, Cell> = { group, method, ...blank, ...parameters, ...figures };
    for (const [name, mean] of Object.entries(metrics))
      row[Object.hasOwn(row, name) ? `reported-${name}` : name] = mean;
    return row;
  });
}

export function sweepTable({ sweep }: Evaluation): Table {
  const options = [...new Set(sweep.flatMap(({ parameters }) => Object.keys(parameters)))];
  const spread = (mean: number, deviation: number | null): string =>
    mean.toFixed(4) + (deviation === null ? '' : ` ± ${deviation.toFixed(4)}`);
  return tableOf(
    sweep,
    ['group', 'method'],
    [
      ...options.map((option): Column<SweepRow> => [option, (row) => formatValue(row.parameters[option])]),
      'seeds',
      ['primal gap', (row) => spread(row.primal_gap, row.primal_gap_sd)],
      ['primal integral', (row) => spread(row.primal_integral, row.primal_integral_sd)],
    ],
  );
}

export function formatTable({ header, wordColumns, rows }: Table): string {
  const lines = [header, ...rows];
  const widths = header.map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  const pad = (cell: string, column: number): string =>
    column < wordColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return lines.map((cells) => cells.map(pad).join('  ').trimEnd()).join('\n');
}

/** Rounds a fraction to five digits, as a value from a random search has 16. */
export function formatValue(value: Cell): string {
  return typeof value === 'number' && !Number.isInteger(value)
    ? String(Number(value.toPrecision(5)))
    : String(value ?? '');
}

/** `style` is a number of decimals, or a function that writes a number. */
export function formatEstimate({ mean, low, high }: Estimate, style: number | ((value: number) => string)): string {
  const format = typeof style === 'number' ? (value: number): string => value.toFixed(style) : style;
  return format(mean) + (low === null || high === null ? '' : ` [${format(low)}, ${format(high)}]`);
}

/** The CSV columns of an estimate. */
export function estimateFields(name: string, { mean, low, high }: Estimate): Record<string, Cell> {
  return { [name]: mean, [`${name}_low`]: low, [`${name}_high`]: high };
}

export function formatWins({ wins }: SummaryRow): string {
  return String(Number(wins.toFixed(2)));
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}
