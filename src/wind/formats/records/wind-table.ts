import { counted } from '../../../base/counted.js';
import type { Table } from '../../../base/files/table.js';
import { quote } from '../../../base/input-error.js';
import { CALM_SPEED, observedReading, totalWeightOf, type Reading, type WindRecord } from '../../record.js';
import { findSheet, MISSING_TEXT, type Sheet } from '../sheet.js';
import { mergeBooms } from './booms.js';
import { heightGap, wantedHeight, type RecordChoices } from './choices.js';
import { columnOf, namedColumn, unitIn, type Column, type Quantity } from './columns.js';
import { dialectOf } from './dialects.js';
import { assertWholeYear, findFrequencies, frequenciesIn, withOneNorth } from './frequencies.js';
import { assertRealWind } from './real-wind.js';
import { atOneHeight, heightOf, withUnit } from './stated.js';
import { timesIn, weighByTime } from './times.js';
import { directionsIn, NO_DIRECTION, refuseQualityMarks, speedsIn } from './values.js';

/** The columns that give the wind: anemometers and vanes at one height each, or else the two components. */
type Sensors = Readonly<Record<'speeds' | 'directions', readonly Column[]>>;

/** The table of a file that has columns of speed and direction, or of the wind's two components. */
export function findWindTable(text: string, file: string, choices: RecordChoices): Sheet | undefined {
  return findSheet(text, file, (cells) => {
    const quantities = cells.map((title, index) => columnOf(title, index)?.quantity);
    const has = (quantity: Quantity, named?: string): boolean =>
      quantities.includes(quantity) || cells.some((title) => named === title || named === title.replace(/^#\s*/, ''));
    const hasPolar = has('speed', choices.speedColumn) && has('direction', choices.directionColumn);
    return (hasPolar || (has('east') && has('north'))) && !isSentence(cells);
  });
}

/** Reads a series, or a table of frequencies, from any of the tables that `dialectOf` knows. */
export function parseWindTable(whole: Sheet, choices: RecordChoices): WindRecord {
  const { table, error } = whole;
  const { format, columns, lines, heightDoubt, isStation } = dialectOf(whole, columnsOf(table, choices));
  const { sheet, height: level } = atOneHeight({ ...whole, lines }, choices);
  const chosen = sensorsOf(sheet, columns, wantedHeight(choices));
  const [speeds, directions] = [chosen.speeds, chosen.directions].map((own) =>
    own.map((column) => withUnit(sheet, column, choices)),
  );
  const height = heightOf(sheet, { ...speeds[0], height: speeds[0].height ?? level }, choices);
  const all = readingsOf(sheet, { speeds, directions });
  const valid = sheet.lines.filter((_, k) => !Number.isNaN(all[k].speed));
  if (!choices.ignoreQuality) refuseQualityMarks({ ...sheet, lines: valid });
  const times = timesIn(sheet, choices.timeColumn);
  const titled = table.titles.flatMap((title, k) => columnOf(title, k) ?? []);
  const used = [...columns, ...titled].map(({ index }) => index);
  const isSeries = times !== undefined || choices.timeColumn !== undefined;
  const frequency = findFrequencies(sheet, used, isSeries, choices.frequencyColumn);
  const { readings, notes } = frequency === undefined ? weighByTime(all, times) : weighByColumn(sheet, all, frequency);
  if (!readings.some(({ weight }) => weight > 0)) throw error('no line has both a speed and a direction that occur');
  assertRealWind(readings, error, { speed: speeds[0], direction: directions.at(0), isStation });
  return {
    file: table.file,
    format,
    kind: frequency === undefined ? 'series' : 'table',
    heightDoubt: heightDoubt ?? height.heightDoubt,
    height: height.height,
    readings,
    dropped: all.length - valid.length,
    notes: [...new Set([describe(table, { speeds, directions }, frequency), ...sheet.notes, ...notes])],
  };
}

/** A column that the user names is the only one of its kind, and leaves no place for components. */
function columnsOf(table: Table, { speedColumn, directionColumn }: RecordChoices): Column[] {
  const named = Object.entries({ speed: speedColumn, direction: directionColumn }).flatMap(([quantity, title]) =>
    title === undefined ? [] : namedColumn(table, title, quantity as Quantity),
  );
  const isOverruled = ({ quantity, index }: Column): boolean =>
    named.some((other) => other.index === index || [other.quantity, 'east', 'north'].includes(quantity));
  const titled = table.titles.flatMap((title, index) => columnOf(title, index) ?? []);
  return [...named, ...titled.filter((column) => !isOverruled(column))];
}

/** Components count only where they are nearer to the wanted height than any speed is. An empty column never does. */
function sensorsOf(sheet: Sheet, columns: readonly Column[], wanted: number): Sensors {
  const [speeds, directions, easts, norths] = (['speed', 'direction', 'east', 'north'] as const).map((quantity) => {
    const own = columns.filter((column) => column.quantity === quantity);
    const filled = own.filter(({ index }) => sheet.lines.some(({ cells }) => !MISSING_TEXT.test(cells[index] ?? '')));
    return filled.length > 0 ? filled : own;
  });
  const paired = easts.filter(({ height }) => norths.some((north) => north.height === height));
  const away = (own: readonly Column[], unknown: number): number =>
    Math.min(...own.map(({ height }) => heightGap(height ?? unknown, wanted)));
  const isPolar = speeds.length > 0 && directions.length > 0 && away(speeds, wanted) <= away(paired, Infinity);
  if (!isPolar && paired.length === 0) throw sheet.error('expected a speed and a direction, or u and v at one height');
  const first = nearest(sheet, isPolar ? speeds : paired, wanted);
  const second = nearest(sheet, isPolar ? directions : norths, first[0].height ?? wanted);
  return isPolar ? { speeds: first, directions: second } : { speeds: [first[0], second[0]], directions: [] };
}

/** The columns nearest the height. There are several only on a mast's different booms. */
function nearest({ error }: Sheet, columns: readonly Column[], wanted: number): Column[] {
  const away = ({ height = wanted }: Column): number => heightGap(height, wanted);
  const [best, ...others] = columns.toSorted((a, b) => away(a) - away(b));
  const level = others.filter(({ height }) => height === best.height || !height || !best.height);
  const rival = level.find(({ boom, height }) => !boom || !best.boom || boom === best.boom || height !== best.height);
  if (!rival) return [best, ...level];
  const what = best.quantity === 'direction' ? 'direction' : 'speed';
  const both = `both ${quote(best.title)} and ${quote(rival.title)}`;
  throw error(`${both} could be the ${what}; choose one with --${what}-column`);
}

/** One for each line. Its speed is NaN if it cannot be used. */
function readingsOf(sheet: Sheet, sensors: Sensors): Reading[] {
  if (sensors.directions.length === 0) {
    const [easts, norths] = sensors.speeds.map((column) => speedsIn(sheet, column));
    return easts.map((east, k) => ({
      speed: Math.hypot(east, norths[k]),
      direction: (180 + (180 * Math.atan2(east, norths[k])) / Math.PI) % 360,
      weight: 1,
    }));
  }
  const vanes = sensors.directions.map((column) => directionsIn(sheet, column));
  const directions = sheet.lines.map(
    (_, k) => vanes.map((vane) => vane[k]).find((value) => !Number.isNaN(value)) ?? NaN,
  );
  const speeds = mergeBooms(sheet, sensors.speeds, directions);
  const [{ index }] = sensors.directions;
  const variable = speeds.filter((speed, k) => speed >= CALM_SPEED && directions[k] === NO_DIRECTION).length;
  if (variable > 0) sheet.notes.push(`the variable wind of ${counted(variable, 'line')} is shared as the rest is`);
  const isCalm = (k: number): boolean => Number.isNaN(speeds[k]) && /^calm$/i.test(sheet.lines[k].cells[index]);
  return speeds.map((speed, k) => observedReading(isCalm(k) ? 0 : speed, directions[k]));
}

/** A line without a frequency has none, as a spreadsheet leaves out its zeros. */
function weighByColumn(sheet: Sheet, all: readonly Reading[], index: number): Pick<WindRecord, 'readings' | 'notes'> {
  const weighed = frequenciesIn(sheet, index).map((weight, k) => ({ ...all[k], weight: weight || 0 }));
  const valid = weighed.filter(({ speed }) => speed >= 0);
  const readings = withOneNorth(sheet, valid);
  assertWholeYear(totalWeightOf(readings), sheet.error, sheet.table.titles[index]);
  return { readings, notes: [] };
}

function describe(table: Table, { speeds, directions }: Sensors, frequency?: number): string {
  const titles = (columns: readonly Column[], word: string): string =>
    columns.map(({ title }) => quote(title)).join(` ${word} `);
  const unit = (column: Column): string => `${column.unit ? 'in' : 'taken as'} ${unitIn(table, column).name}`;
  return [
    `${directions.length > 0 ? 'speed' : 'eastward and northward wind'} from ${titles(speeds, 'and')}, ${unit(speeds[0])}`,
    ...(directions.length > 0 ? [`direction from ${titles(directions, 'or else')}, ${unit(directions[0])}`] : []),
    ...(frequency === undefined ? [] : [`frequency from ${quote(table.titles[frequency])}`]),
  ].join('; ');
}

/** A title above the table, such as "Wind speed and direction", split at its spaces. */
function isSentence(cells: readonly string[]): boolean {
  return !cells.join().includes(' ') && cells.some((cell) => /^(and|&|wind|of|at|for|from|in|is|are)$/i.test(cell));
}
