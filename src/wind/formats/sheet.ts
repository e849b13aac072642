import { Table, type Line } from '../../base/files/table.js';
import { quote } from '../../base/input-error.js';

/** A user's table, as every reader of wind files sees it. */
export interface Sheet {
  readonly table: Table;
  /** Its lines of data. */
  readonly lines: readonly Line[];
  /** What it says besides: above and under the table, in comments, and in columns such as "unit". */
  readonly remarks: readonly string[];
  readonly notes: string[];
  /** At a line, or else at the header. */
  readonly error: (cause: string, line?: Line) => Error;
}

export const MISSING_TEXT = /^(|-+|\*+|n\/?a|#n\/a|#[a-z/0]+[!?]|nan|mm|m|null|none|\?)$/i;
const TOTAL = /^((grand |sub|farm )?totals?|sum|all( sectors| data)?|overall|omni|mean|average|avg):?$/i;
const REMARK_TITLE = /height|^h$|units?$|^((pressure)?lev|crs|epsg|srid|datum|cut)/;
const LONGEST_REMARK = 2000;

/** Finds a table by its header, and leaves out a legend under it and a spreadsheet's line of totals. */
export function findSheet(text: string, file: string, isHeader: Parameters<typeof Table.find>[2]): Sheet | undefined {
  const whole = Table.find(text, file, isHeader);
  if (!whole) return undefined;
  const { header, titles, below } = whole;
  const length = below.findLastIndex(({ cells }) => !isProse(whole, cells)) + 1;
  const table = whole.cutAfter(length);
  const labelOf = ({ cells }: Line): string => cells.find(Boolean) ?? '';
  const labelled = table.lines.filter((line) => TOTAL.test(labelOf(line)));
  // A label that repeats is a name, as of a parcel.
  const labels = labelled.map(labelOf);
  const totals = labelled.filter((_, k) => labels.indexOf(labels[k]) === labels.lastIndexOf(labels[k]));
  const lines = table.lines.filter((line) => !totals.includes(line));
  const inColumns = titles.flatMap((title, k) =>
    REMARK_TITLE.test(bareTitle(title)) ? [...new Set(lines.map(({ cells }) => `${title}: ${cells[k]}`))] : [],
  );
  const texts = text.split('\n');
  const around = [
    ...texts.slice(0, header.number - 1),
    ...table.below.map(({ number }) => texts[number - 1]).filter((line) => line.startsWith('#')),
    ...texts.slice((below[length]?.number ?? Infinity) - 1),
  ];
  return {
    table,
    lines,
    error: (cause, line = header) => table.error(line, cause),
    remarks: [...around, ...inColumns].map((remark) => remark.slice(0, LONGEST_REMARK)),
    notes: totals.map((line) => `left out line ${line.number}, ${quote(labelOf(line))}, as a summary of the others`),
  };
}

/** A column's values, which are NaN where a cell says that it is missing. `valueOf` gives none for one out of range. */
export function valuesIn(
  { table, lines }: Sheet,
  index: number,
  valueOf: (cell: string, line: Line) => number | undefined,
): number[] {
  const title = quote(table.titles[index]);
  return lines.map((line) => {
    const cell = line.cells.at(index);
    if (cell === undefined) throw table.error(line, `the line stops before ${title}; the file may have been cut off`);
    const value = MISSING_TEXT.test(cell) ? NaN : valueOf(cell, line);
    if (value === undefined) throw table.error(line, `${cell} is out of range for ${title}`);
    return value;
  });
}

export function withoutPercent(cell = ''): string {
  return cell.replace(/\s*%$/, '');
}

/** A title in lower case, with neither punctuation nor what stands in brackets. */
export function bareTitle(title: string): string {
  return title.toLowerCase().replace(/[([][^()[\]]*[)\]]|[\s_#.-]/g, '');
}

/** The one column whose bare title matches, or −1. */
export function findTitle(table: Table, name: RegExp): number {
  const [first, second] = table.titles.filter((title) => name.test(bareTitle(title))) as (string | undefined)[];
  if (first === undefined || second === undefined) return table.titles.findIndex((title) => title === first);
  throw table.error(table.header, `${quote(first)} and ${quote(second)} name the same thing; remove one of them`);
}

/** Whether a line is blank or a footnote. A line of data that was cut off has numbers, and so is not. */
function isProse(table: Table, cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  const isApart = filled.length === 1 || cells.length !== table.titles.length || cells[0].includes(': ');
  const numbers = filled.filter((cell) => Number.isFinite(table.parse(cell))).length;
  return filled.length === 0 || (isApart && numbers < 2 && /^\D\S* .*[a-z]{2}/i.test(filled.join(' ')));
}
