import { counted } from '../../../base/counted.js';
import type { Line, Table } from '../../../base/files/table.js';
import { quote } from '../../../base/input-error.js';
import { bareTitle, cellIn, MISSING_TEXT, TOTAL } from '../cells.js';
import { COMPASS, unitIn, type Column } from './columns.js';

/** The lines of a table, and a place for what is found in them. */
export interface Source {
  readonly table: Table;
  readonly lines: readonly Line[];
  readonly notes: string[];
}

/** Stands for a direction that the file calls calm or variable. */
export const NO_DIRECTION = Infinity;

/** Loggers write 99, 999, −9999 and the like for no value. Yet 99° is a direction, and −9.9 a component. */
const MISSING_SPEED = /^(-?9{2,}(\.9+)?|-9(\.9+)?|-?[67]999|-?3276[78])$/;
const MISSING_DIRECTION = /^(-?9{3,}(\.9+)?|990|-?[67]999|-?3276[78])$/;
const MISSING_COMPONENT = /^(-?9{2,}(\.9+)?|-?[67]999|-?3276[78])$/;
/** Alone among directions that are not negative, these are no angles. */
const LONE_SIGNS = [-1, -9, -99, -99.9, -99.99];
const QUALITY = /^(?!fill)(.*(flags?|qc|quality)|qn\d*|quality.*|status|isvalid|icing)$/;
const HIGHEST_SPEED = 120;
/** No record of so many readings stays within 7°. */
const FEWEST_TO_TELL_RADIANS = 24;

/** In m/s, and NaN where a value is missing. Only a component may be negative. */
export function speedsIn({ table, lines }: Source, column: Column): number[] {
  const { factor } = unitIn(table, column);
  const isSigned = column.quantity !== 'speed';
  return lines.map((line) => {
    const cell = cellIn(table, line, column.index);
    if (MISSING_TEXT.test(cell)) return NaN;
    if (/^calm$/i.test(cell)) return 0;
    const value = table.number(line, column.index);
    // 99 tenths of a metre a second is a common wind.
    const isPlausible = factor < 0.2 && value > 0 && factor * value < 50;
    if ((isSigned ? MISSING_COMPONENT : MISSING_SPEED).test(String(value)) && !isPlausible) return NaN;
    if ((isSigned || value >= 0) && factor * Math.abs(value) <= HIGHEST_SPEED) return factor * value;
    throw table.error(line, `${cell} is out of range for ${quote(column.title)}`);
  });
}

/** Where the wind comes from, in degrees from 0 to 360; NaN where a value is missing; or `NO_DIRECTION`. */
export function directionsIn({ table, lines, notes }: Source, column: Column): number[] {
  const { index, title } = column;
  const { factor } = unitIn(table, column);
  const values = lines.map((line) => {
    const cell = cellIn(table, line, index);
    if (MISSING_TEXT.test(cell)) return NaN;
    if (/^(calm|vrb|var|variable)$/i.test(cell)) return NO_DIRECTION;
    if (COMPASS.includes(cell.toUpperCase())) return 22.5 * COMPASS.indexOf(cell.toUpperCase());
    const value = table.number(line, index);
    if (MISSING_DIRECTION.test(String(value))) return NaN;
    if (factor * value >= -180 - 1e-3 && factor * value <= 360 + 1e-3) return factor * value;
    throw table.error(line, `${cell} is out of range for ${quote(title)}`);
  });
  const angles = values.filter(Number.isFinite);
  if (
    !column.unit &&
    angles.length >= FEWEST_TO_TELL_RADIANS &&
    new Set(angles).size > 1 &&
    angles.every((angle) => Math.abs(angle) <= 6.3)
  )
    throw doubtOfUnit(table, column, 'its values could be radians', 'rad');
  const negative = angles.filter((angle) => angle < 0);
  const isSign = LONE_SIGNS.includes(negative[0]) && negative.every((angle) => angle === negative[0]);
  if (isSign) notes.push(`${negative[0]} in ${quote(title)} is taken for a missing value`);
  else if (negative.length > 0)
    notes.push(`${counted(negative.length, 'negative direction')} counted back from north, so that -90 is 270`);
  const turn = column.isTowards ? 180 : 0;
  if (turn) notes.push(`${quote(title)} says where the wind goes, so it is turned by 180°`);
  return values.map((value) => {
    if (value < 0 && isSign) return NaN;
    return Number.isFinite(value) && (value < 0 || turn) ? (value + turn + 360) % 360 : value;
  });
}

export function doubtOfUnit(table: Table, { title }: Column, cause: string, example: string): Error {
  const advice = `add it to the title, as in "${title} (${example})"`;
  return table.error(table.header, `the column ${quote(title)} has no unit, and ${cause}; ${advice}`);
}

/** Every source has its own codes for a bad reading, so they cannot be acted on. */
export function noteOfFlags({ table, lines }: Source): string[] {
  const varies = (index: number): boolean => lines.some(({ cells }) => cells[index] !== lines[0].cells[index]);
  const title = table.header.cells.find((each, index) => QUALITY.test(bareTitle(each)) && varies(index));
  return title ? [`marks of quality such as ${quote(title)} are not used; remove the lines that should not count`] : [];
}

/** Spreadsheets end with lines of sums and means. */
export function withoutTotals(source: Source): Source {
  const isTotal = ({ cells }: Line): boolean => TOTAL.test(cells.find(Boolean) ?? '');
  for (const { number, cells } of source.lines.filter(isTotal))
    source.notes.push(`left out line ${number}, ${quote(cells.find(Boolean) ?? '')}, as a summary of the others`);
  return { ...source, lines: source.lines.filter((line) => !isTotal(line)) };
}
