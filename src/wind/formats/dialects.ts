import { plainTitle, type Line, type Table } from '../../base/files/table.js';
import { columnOf, type Column } from './columns.js';

/** What sets one source's tables apart. */
export interface Dialect {
  readonly format: string;
  readonly columns: readonly Column[];
  /** Its lines of data. */
  readonly lines: readonly Line[];
  readonly isNearSurface?: boolean;
}

/** The NSRDB's wind is that of MERRA-2 at this height, which its files do not state. */
const NSRDB_HEIGHT = 2;

export function dialectOf(table: Table): Dialect {
  const columns = table.header.cells.flatMap((title, index) => columnOf(title, index) ?? []);
  const titles = table.header.cells.map(plainTitle);
  const { lines } = table;
  if (titles.includes('wspd') && /^(yy|yyyy)$/.test(titles[0])) {
    const units = table.subheading(1)?.cells ?? [];
    const withUnits =
      units[0] === '#yr' ? columns.map((column) => ({ ...column, unit: units[column.index] })) : columns;
    return { format: 'NDBC', columns: withUnits, lines, isNearSurface: true };
  }
  const unitOf = nsrdbUnits(table);
  if (unitOf)
    return {
      format: 'NSRDB',
      lines,
      columns: columns.map((column) => ({ ...column, height: NSRDB_HEIGHT, unit: unitOf(column.title) })),
    };
  const [units, heights] = lines as (Line | undefined)[];
  const isWord = (cell = ''): boolean =>
    /[a-z°]/i.test(cell) && !/^(n\/?a|nan|mm|null|none|[nsew]{1,3}|.*\d.*)$/i.test(cell);
  if (units && columns.every(({ index }) => isWord(units.cells[index]))) {
    // An SRW file has units and then heights under its titles. Other tables may have the units alone.
    const isSrw = heights && table.above.length >= 2 && titles.includes('speed') && titles.includes('temperature');
    return {
      format: isSrw ? 'SRW' : 'CSV',
      lines: lines.slice(isSrw ? 2 : 1),
      columns: columns.map((column) => ({
        ...column,
        unit: units.cells[column.index].replace(/[()[\]\s]/g, ''),
        height: isSrw ? table.number(heights, column.index) : column.height,
      })),
    };
  }
  if (titles.includes('freqval')) return { format: 'FLORIS rose', columns, lines };
  const isNrels = table.above.some(({ cells }) => plainTitle(cells[0]) === 'siteid');
  return { format: isNrels ? 'NOW-23 or WIND Toolkit CSV' : 'CSV', columns, lines };
}

function nsrdbUnits({ above }: Table): ((title: string) => string | undefined) | undefined {
  const source = above.findIndex(({ cells }) => cells[0] === 'NSRDB');
  if (source < 1) return undefined;
  return (title) => above[source].cells[above[source - 1].cells.indexOf(`${title} Units`)];
}
