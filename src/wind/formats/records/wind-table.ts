import { counted } from '../../../base/counted.js';
import { Table } from '../../../base/files/table.js';
import { errorAt, quote } from '../../../base/input-error.js';
import { meanOf } from '../../../base/mean.js';
import { CALM_SPEED, meanSpeedOf, type Reading, type WindRecord } from '../../record.js';
import { mergeBooms } from './booms.js';
import { MISSING_TEXT } from '../cells.js';
import { remoteness, wantedHeight, type RecordChoices } from './choices.js';
import { columnOf, namedColumn, unitIn, type Column, type Quantity } from './columns.js';
import { dialectOf } from './dialects.js';
import { findFrequencies, frequenciesIn, frequencyColumns, noteOfSum, withOneNorth } from './frequencies.js';
import { atOneHeight, heightOf, withUnit } from './stated.js';
import { timesIn, weighByTime } from './times.js';
import {
  directionsIn,
  doubtOfUnit,
  NO_DIRECTION,
  noteOfFlags,
  speedsIn,
  withoutTotals,
  type Source,
} from './values.js';

/** The columns that give the wind: anemometers and vanes at one height each, or else the two components. */
type Sensors = Readonly<Record<'speeds' | 'directions', readonly Column[]>>;

/** No site on Earth has a mean this high in m/s. */
const HIGHEST_MEAN = 25;

/** The table of a file that has columns of speed and direction, or of the wind's two components. */
export function findWindTable(
  text: string,
  file: string,
  { speedColumn, directionColumn }: RecordChoices,
): Table | undefined {
  return Table.find(text, file, (cells) => {
    const quantities = cells.map((title, index) => columnOf(title, index)?.quantity);
    const has = (quantity: Quantity, named?: string): boolean =>
      quantities.includes(quantity) || cells.some((title) => named === title || named === title.replace(/^#\s*/, ''));
    return (
      ((has('speed', speedColumn) && has('direction', directionColumn)) || (has('east') && has('north'))) &&
      !isSentence(cells)
    );
  });
}

/** Reads a series, or a table of frequencies, from any of the tables that `dialectOf` knows. */
export function parseWindTable(table: Table, choices: RecordChoices): WindRecord {
  const { file } = table;
  const { format, columns, lines, preamble, heightDoubt } = dialectOf(table, columnsOf(table, choices));
  const level = atOneHeight(withoutTotals({ table, lines, notes: [] }), choices);
  const { source } = level;
  const chosen = sensorsOf(source, columns, wantedHeight(choices));
  const [speeds, directions] = [chosen.speeds, chosen.directions].map((own) =>
    own.map((column) => withUnit(source, column, preamble, choices)),
  );
  const height = heightOf(source, speeds[0].height ?? level.height, preamble, choices);
  const all = readingsOf(source, { speeds, directions });
  const used = [level.index, ...[...speeds, ...directions].map(({ index }) => index)];
  const times = frequencyColumns(table, false).some((index) => /^time/i.test(table.header.cells[index]))
    ? undefined
    : timesIn(table, source.lines);
  const frequency = findFrequencies(source, all, used, times !== undefined, choices.frequencyColumn);
  const weighed =
    frequency === undefined
      ? weighByTime(all, times, (k) => source.lines[k].cells.join(' '))
      : weighByColumn(source, all, frequency);
  const { readings } = weighed;
  if (!readings.some(({ weight }) => weight > 0))
    throw errorAt({ file }, 'no line has both a speed and a direction that occur');
  const mean = meanSpeedOf(readings);
  if (!speeds[0].unit && mean > HIGHEST_MEAN)
    throw doubtOfUnit(table, speeds[0], `its mean of ${mean.toFixed(1)} is too high for m/s`, 'km/h');
  const notes = [
    describe(table, { speeds, directions }, frequency),
    ...source.notes,
    ...weighed.notes,
    ...noteOfFlags(source),
  ];
  const dropped = all.filter(({ speed }) => Number.isNaN(speed)).length;
  return {
    file,
    format,
    kind: frequency === undefined ? 'series' : 'table',
    heightDoubt,
    ...height,
    readings,
    dropped,
    notes: [...new Set(notes)],
  };
}

/** A column that the user names is the only one of its kind, and leaves no place for components. */
function columnsOf(table: Table, { speedColumn, directionColumn }: RecordChoices): Column[] {
  const named = Object.entries({ speed: speedColumn, direction: directionColumn }).flatMap(([quantity, title]) =>
    title === undefined ? [] : namedColumn(table, title, quantity as Quantity),
  );
  const isOverruled = ({ quantity, index }: Column): boolean =>
    named.some(
      (other) => other.index === index || other.quantity === quantity || quantity === 'east' || quantity === 'north',
    );
  return [
    ...named,
    ...table.header.cells
      .flatMap((title, index) => columnOf(title, index) ?? [])
      .filter((column) => !isOverruled(column)),
  ];
}

function sensorsOf(source: Source, columns: readonly Column[], wanted: number): Sensors {
  const { table } = source;
  const [speeds, directions, easts, norths] = (['speed', 'direction', 'east', 'north'] as const).map((quantity) =>
    filled(
      source,
      columns.filter((column) => column.quantity === quantity),
    ),
  );
  const paired = easts.filter(({ height }) => norths.some((north) => north.height === height));
  const away = (own: readonly Column[]): number =>
    Math.min(...own.map(({ height }) => remoteness(height ?? wanted, wanted)));
  if (
    speeds.length > 0 &&
    directions.length > 0 &&
    (away(speeds) <= away(paired) || paired.some(({ height }) => height === undefined))
  ) {
    const anemometers = nearest(table, speeds, wanted);
    return { speeds: anemometers, directions: nearest(table, directions, anemometers[0].height ?? wanted) };
  }
  if (paired.length === 0)
    throw table.error(table.header, 'expected a speed and a direction, or u and v at one height');
  const [east] = nearest(table, paired, wanted);
  return {
    speeds: [
      east,
      nearest(
        table,
        norths.filter(({ height }) => height === east.height),
        wanted,
      )[0],
    ],
    directions: [],
  };
}

/** Those that hold values, if any does. */
function filled({ lines }: Source, columns: readonly Column[]): readonly Column[] {
  const some = columns.filter(({ index }) => lines.some(({ cells }) => !MISSING_TEXT.test(cells[index] ?? '')));
  return some.length > 0 ? some : columns;
}

/** The columns nearest the height. There are several only on a mast's different booms. */
function nearest(table: Table, columns: readonly Column[], height: number): Column[] {
  const [best, ...others] = columns.toSorted(
    (a, b) => remoteness(a.height ?? height, height) - remoteness(b.height ?? height, height),
  );
  const level = others.filter(
    (other) => other.height === best.height || other.height === undefined || best.height === undefined,
  );
  const rival = level.find(({ boom, height: own }) => !boom || !best.boom || boom === best.boom || own !== best.height);
  if (!rival) return [best, ...level];
  const cause = `both ${quote(best.title)} and ${quote(rival.title)} could be the ${best.quantity === 'direction' ? 'direction' : 'speed'}`;
  throw table.error(
    table.header,
    `${cause}; choose one with --${best.quantity === 'direction' ? 'direction' : 'speed'}-column`,
  );
}

/** One for each line. Its speed is NaN if it cannot be used. */
function readingsOf(source: Source, sensors: Sensors): Reading[] {
  if (sensors.directions.length === 0) {
    const [easts, norths] = sensors.speeds.map((column) => speedsIn(source, column));
    return easts.map((east, k) => ({
      speed: Math.hypot(east, norths[k]),
      direction: (180 + (180 * Math.atan2(east, norths[k])) / Math.PI) % 360,
      weight: 1,
    }));
  }
  const vanes = sensors.directions.map((column) => directionsIn(source, column));
  const directions = source.lines.map(
    (_, k) => vanes.map((vane) => vane[k]).find((value) => !Number.isNaN(value)) ?? NaN,
  );
  const speeds = mergeBooms(source, sensors.speeds, directions);
  const [{ index }] = sensors.directions;
  const lost = speeds.filter((speed, k) => speed >= CALM_SPEED && Number.isNaN(directions[k]));
  const mean = meanOf(lost);
  if (lost.length > 0)
    source.notes.push(
      `left out ${counted(lost.length, 'line')} with a speed (mean ${mean.toFixed(2)} m/s) but no direction`,
    );
  const variable = speeds.filter((speed, k) => speed >= CALM_SPEED && directions[k] === NO_DIRECTION).length;
  if (variable > 0)
    source.notes.push(`the variable wind of ${counted(variable, 'line')} is shared among the sectors as the rest is`);
  return speeds.map((speed, k) => {
    const direction = Number.isFinite(directions[k]) ? directions[k] : NaN;
    if (Number.isNaN(speed) && /^calm$/i.test(source.lines[k].cells[index])) return { speed: 0, direction, weight: 1 };
    return { speed: Number.isNaN(directions[k]) && speed >= CALM_SPEED ? NaN : speed, direction, weight: 1 };
  });
}

function weighByColumn(
  source: Source,
  all: readonly Reading[],
  index: number,
): { readings: readonly Reading[]; notes: string[] } {
  const weights = frequenciesIn(source, index);
  const blank = weights.filter((weight, k) => Number.isNaN(weight) && all[k].speed >= 0).length;
  const { readings, notes } = withOneNorth(
    all.map((reading, k) => ({ ...reading, weight: weights[k] })).filter(({ speed, weight }) => speed + weight >= 0),
  );
  if (blank > 0) notes.push(`left out ${counted(blank, 'line')} without a frequency`);
  return { readings, notes: [...notes, ...noteOfSum(readings.map(({ weight }) => weight))] };
}

function describe(table: Table, { speeds, directions }: Sensors, frequency?: number): string {
  const titles = (columns: readonly Column[], word: string): string =>
    columns.map(({ title }) => quote(title)).join(` ${word} `);
  const unit = (column: Column): string => `${column.unit ? 'in' : 'taken as'} ${unitIn(table, column).name}`;
  return [
    `${directions.length > 0 ? 'speed' : 'eastward and northward wind'} from ${titles(speeds, 'and')}, ${unit(speeds[0])}`,
    ...(directions.length > 0 ? [`direction from ${titles(directions, 'or else')}, ${unit(directions[0])}`] : []),
    ...(frequency === undefined ? [] : [`frequency from ${quote(table.header.cells[frequency])}`]),
  ].join('; ');
}

/** A title above the table, such as "Wind speed and direction", parted at its spaces. */
function isSentence(cells: readonly string[]): boolean {
  return (
    cells.some((cell) => /^(and|&|wind|of|at|for|from|in|is|are)$/i.test(cell)) &&
    cells.every((cell) => !cell.includes(' '))
  );
}
