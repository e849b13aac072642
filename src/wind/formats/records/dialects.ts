import { plainTitle, type Line, type Table } from '../../../base/files/table.js';
import { MISSING_TEXT } from '../cells.js';
import { COMPASS, heightIn, isKnownUnit, STATISTIC, type Column } from './columns.js';
import { readPreamble, type Preamble } from './preamble.js';

/** What sets one source's tables apart. */
export interface Dialect {
  readonly format: string;
  /** With what the lines under the header say of them. */
  readonly columns: readonly Column[];
  /** Its lines of data. */
  readonly lines: readonly Line[];
  readonly preamble?: Preamble;
  /** Why an unknown height cannot be taken for the hub's. */
  readonly heightDoubt?: string;
}

/** The NSRDB's wind is that of MERRA-2 at this height, which its files do not state. */
const NSRDB_HEIGHT = 2;
const MOST_SUBHEADINGS = 3;
/** How a logger summed up an interval, on the fourth line of a TOA5 file. */
const PROCESSING = /^(avg|smp|wvc|mean|average|sample)$/i;

export function dialectOf(table: Table, titled: readonly Column[]): Dialect {
  const titles = table.header.cells.map(plainTitle);
  const unitOf = nsrdbUnits(table);
  if (unitOf) {
    const columns = titled.map((column) => ({ ...column, height: NSRDB_HEIGHT, unit: unitOf(column.title) }));
    return { format: 'NSRDB', lines: table.lines, columns };
  }
  const { columns, lines } = withSubheadings(table, titled);
  if (titles.includes('wspd') && /^(yy|yyyy)$/.test(titles[0]))
    return { format: 'NDBC', columns, lines, heightDoubt: 'the file does not say how high the anemometer is' };
  // An SRW file has units and then heights under its titles.
  const hasUnits = lines.length < table.lines.length;
  if (
    hasUnits &&
    lines.length > 0 &&
    table.above.length >= 2 &&
    titles.includes('speed') &&
    titles.includes('temperature') &&
    isSrwHeights(table, lines[0])
  ) {
    const atHeights = columns.map((column) => ({ ...column, height: table.number(lines[0], column.index) }));
    return { format: 'SRW', lines: lines.slice(1), columns: atHeights };
  }
  const firstWords = table.above.map(({ cells }) => plainTitle(cells[0]));
  if (firstWords.includes('toa5')) return { format: 'Campbell TOA5', columns, lines };
  if (firstWords.includes('siteid')) return { format: 'NOW-23 or WIND Toolkit CSV', columns, lines };
  return { format: titles.includes('freqval') ? 'FLORIS rose' : 'CSV', columns, lines, preamble: readPreamble(table) };
}

/** A line of data would have a time, or a speed and a direction that differ from the temperature. */
function isSrwHeights(table: Table, { cells }: Line): boolean {
  const heights = cells.filter(Boolean).map((cell) => table.parse(cell));
  return heights.every((height) => height >= 0) && new Set(heights).size < heights.length;
}

/** Takes in the lines of units, heights and processing that stand between the header and the data. */
function withSubheadings(table: Table, titled: readonly Column[]): Pick<Dialect, 'columns' | 'lines'> {
  const { lines } = table;
  let columns = titled;
  const cellsOf = (line: Line): string[] => titled.map(({ index }) => line.cells[index] ?? '');
  const isLabel = (cell: string): boolean =>
    isKnownUnit(cell) || PROCESSING.test(cell) || STATISTIC.test(cell) || heightIn(cell) !== undefined;
  const isWord = (cell: string): boolean =>
    /^[^\d]*[a-z][^\d]*$/i.test(cell) &&
    !MISSING_TEXT.test(cell) &&
    !COMPASS.includes(cell.toUpperCase()) &&
    !/^(calm|vrb|var)/i.test(cell);
  const take = (line: Line): void => {
    columns = columns.flatMap((column) => {
      const cell = line.cells[column.index] ?? '';
      if (STATISTIC.test(cell) && titled.some((other) => other.quantity === column.quantity && other !== column))
        return [];
      if (MISSING_TEXT.test(cell) || PROCESSING.test(cell) || STATISTIC.test(cell)) return column;
      const height = isKnownUnit(cell) ? undefined : heightIn(cell);
      return height === undefined ? { ...column, unit: cell } : { ...column, height };
    });
  };
  const commented = table.subheading(1);
  if (commented?.cells[0].startsWith('#') && commented.cells.length === table.header.cells.length) {
    const bare = { ...commented, cells: commented.cells.map((cell) => cell.replace(/^#\s*/, '')) };
    if (cellsOf(bare).some(isKnownUnit)) take(bare);
  }
  let depth = 0;
  for (; depth < Math.min(MOST_SUBHEADINGS, lines.length); depth++) {
    const cells = cellsOf(lines[depth]).filter((cell) => !MISSING_TEXT.test(cell));
    if (cells.length === 0 || !cells.every((cell) => isLabel(cell) || (depth === 0 && isWord(cell)))) break;
    take(lines[depth]);
  }
  return { columns, lines: lines.slice(depth) };
}

function nsrdbUnits({ above }: Table): ((title: string) => string | undefined) | undefined {
  const source = above.findIndex(({ cells }) => cells[0] === 'NSRDB');
  if (source < 1) return undefined;
  return (title) => above[source].cells[above[source - 1].cells.indexOf(`${title} Units`)];
}
