import { formatCsv, type Cell } from '../../base/files/csv.js';
import { describeLabels } from '../../base/labels.js';
import type { Labels } from '../metrics/repeats.js';
import type { Section } from './section.js';
import { tableOf } from './tables.js';

/** An input that is missing because a task failed. */
export interface MissingInput {
  readonly input: string;
  readonly labels: Labels;
  readonly failed: string;
}

type Row = Readonly<Record<string, Cell>>;

/** The first section of a partial page. */
export function missingSection(missing: readonly MissingInput[]): Section {
  const records = missing.map(({ input, labels, failed }) => ({ input, labels: describeLabels(labels), failed }));
  const table = tableOf(records, ['input', 'labels', ['the task that failed', (row) => row.failed]]);
  return { heading: 'Missing', tables: [{ name: 'missing', caption: warningOf(missing), table, records }] };
}

export function warningOf({ length }: readonly MissingInput[]): string {
  return `PARTIAL: tasks failed, so these results lack ${length} of their inputs. missing.csv lists them.`;
}

export function titleWith(title: string, missing: readonly MissingInput[]): string {
  return missing.length > 0 ? `${title} (partial)` : title;
}

/** A table may be passed on alone, so each of its rows says if it is partial. */
export function csvWith(rows: readonly Row[], missing: readonly MissingInput[]): string {
  return formatCsv(missing.length > 0 ? rows.map((row) => ({ ...row, partial: true })) : rows);
}

export function missingCsv(missing: readonly MissingInput[]): string {
  return formatCsv(missing.map(({ input, labels, failed }) => ({ input, ...labels, failed })));
}
