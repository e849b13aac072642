import { plainTitle, type Line } from '../../../base/files/table.js';
import { MISSING_TEXT, type Sheet } from '../sheet.js';
import { bearingOf, heightIn, isKnownUnit, STATISTIC, type Column } from './columns.js';

/** What sets one source's tables apart. */
export interface Dialect {
  readonly format: string;
  /** The columns, with the units and heights that the lines under the header give. */
  readonly columns: readonly Column[];
  /** Its lines of data. */
  readonly lines: readonly Line[];
  /** Why an unknown height cannot be taken for the hub's. */
  readonly heightDoubt?: string;
  /** Whether it is of an unknown weather service, many of which count in km/h, knots or mph. */
  readonly isStation?: boolean;
}

/** The NSRDB's wind is that of MERRA-2 at this height, which its files do not state. */
const NSRDB_HEIGHT = 2;
/** The titles of weather services, whose anemometers are far below any hub. */
const STATION = /^(sknt|stn|stations?(id|name)?)$/;
const MOST_SUBHEADINGS = 3;
/** How a logger summed up an interval, on the fourth line of a TOA5 file. */
const PROCESSING = /^(avg|smp|wvc|mean|average|sample)$/i;

export function dialectOf(sheet: Sheet, titled: readonly Column[]): Dialect {
  const { table } = sheet;
  const { above } = table;
  const titles = table.titles.map(plainTitle);
  const firstWords = above.map(({ cells }) => plainTitle(cells[0]));
  const { columns, lines } = withSubheadings(sheet, titled);
  const source = firstWords.indexOf('nsrdb');
  if (source > 0) {
    const unitOf = (title: string): string => above[source].cells[above[source - 1].cells.indexOf(`${title} Units`)];
    const own = columns.map((column) => ({ ...column, height: NSRDB_HEIGHT, unit: unitOf(column.title) }));
    return { format: 'NSRDB', lines, columns: own };
  }
  const heightDoubt = 'the file does not say how high the anemometer is';
  if (titles.includes('wspd') && /^(yy|yyyy)$/.test(titles[0])) return { format: 'NDBC', columns, lines, heightDoubt };
  if (titles.includes('wpgt')) {
    const own = columns.map((each) => (each.title === 'wspd' ? { ...each, unit: each.unit ?? 'km/h' } : each));
    return { format: 'Meteostat', columns: own, lines, heightDoubt };
  }
  // An SRW file has these four titles alone, and under them units and then heights.
  const isSrw = above.length >= 2 && titles.every((title) => /^(temperature|pressure|speed|direction|)$/.test(title));
  if (isSrw && lines.length > 0 && lines.length < sheet.lines.length && titles.includes('pressure')) {
    const atHeights = columns.map((column) => ({ ...column, height: table.number(lines[0], column.index) }));
    return { format: 'SRW', lines: lines.slice(1), columns: atHeights };
  }
  if (firstWords.includes('toa5')) return { format: 'Campbell TOA5', columns, lines };
  if (firstWords.includes('siteid')) return { format: 'NOW-23 or WIND Toolkit CSV', columns, lines };
  if (titles.some((title) => STATION.test(title)))
    return { format: 'CSV', columns, lines, heightDoubt, isStation: true };
  return { format: titles.includes('freqval') ? 'FLORIS rose' : 'CSV', columns, lines };
}

/** Takes in the lines of units, heights and processing that stand between the header and the data. */
export function withSubheadings(
  { table, lines }: Sheet,
  titled: readonly Column[],
): Pick<Dialect, 'columns' | 'lines'> {
  const cellsOf = ({ cells }: Line): string[] => titled.map(({ index }) => (cells[index] ?? '').replace(/^#\s*/, ''));
  const isLabel = (cell: string): boolean =>
    isKnownUnit(cell) ||
    heightIn(cell) !== undefined ||
    (/^\D*[a-z]\D*$/i.test(cell) && Number.isNaN(bearingOf(cell)) && !/^(calm|vrb|var)/i.test(cell));
  const depth = lines.slice(0, MOST_SUBHEADINGS + 1).findIndex((line) => {
    const cells = cellsOf(line).filter((cell) => !MISSING_TEXT.test(cell));
    return cells.length === 0 || !cells.every(isLabel);
  });
  const subheadings = lines.slice(0, Math.max(0, depth));
  const commented = table.below.at(0);
  if (commented?.cells[0].startsWith('#') && commented.cells.length === table.titles.length)
    if (cellsOf(commented).some(isKnownUnit)) subheadings.unshift(commented);
  const columns = titled.flatMap((column, k) => {
    const cells = subheadings.map((line) => cellsOf(line)[k]).filter((cell) => !MISSING_TEXT.test(cell));
    if (cells.some((cell) => STATISTIC.test(cell))) return [];
    const height = cells.filter((cell) => !isKnownUnit(cell)).find(heightIn);
    const unit = cells.find((cell) => cell !== height && !PROCESSING.test(cell));
    return { ...column, unit: unit ?? column.unit, height: heightIn(height ?? '') ?? column.height };
  });
  return { columns, lines: lines.slice(Math.max(0, depth)) };
}
