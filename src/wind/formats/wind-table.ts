import { Table, type Line } from '../../base/files/table.js';
import { errorAt, quote } from '../../base/input-error.js';
import { meanSpeedOf, type Reading, type WindRecord } from '../record.js';
import { columnOf, factorOf, namedColumn, type Column, type Quantity } from './columns.js';
import { dialectOf } from './dialects.js';

export interface RecordChoices {
  /** The height to read, or that of a file that states none. */
  readonly height?: number;
  /** Of several heights, the nearest to this is read. */
  readonly hubHeight?: number;
  readonly speedColumn?: string;
  readonly directionColumn?: string;
}

const DEFAULT_HEIGHT = 100;
const MISSING_TEXT = /^(|-+|n\/?a|#n\/a|#[a-z/0]+[!?]|nan|mm|m|null|none|\?)$/i;
/** Loggers write 99, 999, −9999 and the like for no value. Yet 99° is a direction. */
const MISSING_NUMBER = { speed: /^-?9{2,}(\.9+)?$/, direction: /^(-9{2,}|9{3,})(\.9+)?$/, frequency: /^$/ };
const HIGHEST = { speed: 120, direction: 360 + 1e-3, frequency: Infinity };
const COMPASS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');
/** No site on Earth has a mean this high in m/s. */
const HIGHEST_MEAN = 25;
/** No record of so many readings stays within 7°. */
const FEWEST_TO_TELL_RADIANS = 24;

/** Reads speeds and directions, with or without frequencies, from any of the tables that `dialectOf` knows. */
export function parseWindTable(text: string, file: string, choices: RecordChoices): WindRecord {
  const named = { speed: choices.speedColumn, direction: choices.directionColumn };
  const table = Table.find(
    text,
    file,
    (cells) =>
      (['speed', 'direction'] as const).every((quantity) =>
        cells.some((title, index) => title === named[quantity] || columnOf(title, index)?.quantity === quantity),
      ) && !isSentence(cells),
  );
  if (!table) {
    const advice = 'Name them with --speed-column and --direction-column.';
    throw errorAt({ file }, `expected a table with columns of wind speed and direction, and found none. ${advice}`);
  }
  const { format, columns, lines, isNearSurface } = dialectOf(table);
  const candidates = (quantity: Quantity, title?: string): Column[] =>
    title === undefined
      ? columns.filter((column) => column.quantity === quantity)
      : [{ ...(columns.find((column) => column.title === title) ?? namedColumn(table, title, quantity)), quantity }];
  const wanted = choices.height ?? choices.hubHeight ?? DEFAULT_HEIGHT;
  const speed = nearest(table, lines, candidates('speed', named.speed), wanted);
  if (choices.height !== undefined && (speed.height ?? choices.height) !== choices.height)
    throw table.error(table.header, `there are no speeds at ${choices.height} m; the nearest are at ${speed.height} m`);
  const direction = nearest(table, lines, candidates('direction', named.direction), speed.height ?? wanted);
  const [frequency] = candidates('frequency') as (Column | undefined)[];
  const [speeds, directions] = [speed, direction].map((column) => valuesOf(table, lines, column));
  const weights = frequency && valuesOf(table, lines, frequency);
  const readings = lines
    .map((_, k) => ({ speed: speeds[k], direction: directions[k], weight: weights?.[k] ?? 1 }))
    .filter((reading) => !Number.isNaN(reading.speed + reading.direction + reading.weight));
  if (!readings.some(({ weight }) => weight > 0))
    throw errorAt({ file }, 'no line has both a speed and a direction that occur');
  refuseDoubtfulUnits(table, readings, speed, direction);
  const kind = frequency ? ('table' as const) : ('series' as const);
  const height = speed.height ?? choices.height;
  return { file, format, kind, height, isNearSurface, readings, dropped: lines.length - readings.length };
}

/** A title above the table, such as "Wind speed and direction", parted at its spaces. */
function isSentence(cells: readonly string[]): boolean {
  return (
    cells.some((cell) => /^(and|&|wind|of|at|for|from)$/i.test(cell)) && cells.every((cell) => !cell.includes(' '))
  );
}

/** Of the columns that hold values, the one nearest the height. Of two as near, the lower. */
function nearest(table: Table, lines: readonly Line[], columns: readonly Column[], height: number): Column {
  const filled = columns.filter(({ index }) => lines.some(({ cells }) => !MISSING_TEXT.test(cells[index] ?? '')));
  const remoteness = (column: Column): number => Math.abs((column.height ?? height) - height + 1e-6);
  const [best, ...others] = (filled.length > 0 ? filled : columns).toSorted((a, b) => remoteness(a) - remoteness(b));
  const rival = others.find(
    (other) => other.height === best.height || other.height === undefined || best.height === undefined,
  );
  if (!rival) return best;
  const cause = `both ${quote(best.title)} and ${quote(rival.title)} could be the ${best.quantity}`;
  throw table.error(table.header, `${cause}; choose one with --${best.quantity}-column`);
}

/** NaN where a value is missing. */
function valuesOf(table: Table, lines: readonly Line[], column: Column): number[] {
  const { index, quantity, title } = column;
  const factor = factorOf(table, column);
  return lines.map((line) => {
    const cell = line.cells.at(index);
    if (cell === undefined)
      throw table.error(line, `the line stops before ${quote(title)}; the file may have been cut off`);
    if (MISSING_TEXT.test(cell)) return NaN;
    if (quantity === 'direction' && COMPASS.includes(cell.toUpperCase()))
      return 22.5 * COMPASS.indexOf(cell.toUpperCase());
    const value = table.number(line, index);
    if (MISSING_NUMBER[quantity].test(String(value))) return NaN;
    if (value >= 0 && factor * value <= HIGHEST[quantity]) return factor * value;
    throw table.error(line, `${cell} is out of range for ${quote(title)}`);
  });
}

function refuseDoubtfulUnits(table: Table, readings: readonly Reading[], speed: Column, direction: Column): void {
  const doubt = ({ title }: Column, cause: string, example: string): Error =>
    table.error(
      table.header,
      `the column ${quote(title)} has no unit, and ${cause}; add it to the title, as in "${title} (${example})"`,
    );
  const mean = meanSpeedOf(readings);
  if (!speed.unit && mean > HIGHEST_MEAN)
    throw doubt(speed, `its mean of ${mean.toFixed(1)} is too high for m/s`, 'km/h');
  const angles = new Set(readings.map((reading) => reading.direction));
  if (
    !direction.unit &&
    readings.length >= FEWEST_TO_TELL_RADIANS &&
    angles.size > 1 &&
    [...angles].every((angle) => angle <= 6.3)
  )
    throw doubt(direction, 'its values could be radians', 'rad');
}
