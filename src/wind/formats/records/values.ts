import { counted } from '../../../base/counted.js';
import { quote } from '../../../base/input-error.js';
import { isRealistic } from '../ranges.js';
import { bareTitle, valuesIn, type Sheet } from '../sheet.js';
import { bearingOf, unitIn, type Column } from './columns.js';

/** Stands for a direction that the file calls calm or variable. */
export const NO_DIRECTION = Infinity;

/** Loggers write 99, 999, −9999 and the like for no value. Yet 99° is a direction, and −9.9 a component. */
const MISSING_SPEED = /^(-?9{2,}(\.9+)?|-9(\.9+)?|-?[67]999|-?3276[78])$/;
const MISSING_DIRECTION = /^(-?9{3,}(\.9+)?|-?[67]999|-?3276[78])$/;
const MISSING_COMPONENT = /^(-?9{2,}(\.9+)?|-?[67]999|-?3276[78])$/;
/** The WMO's code for a variable wind is 99 tens of degrees. */
const VARIABLE = 990;
/** If one of these is a column's only negative direction, it marks a missing value. */
const MISSING_MARKS = [-1, -9, -99, -99.9, -99.99];
const QUALITY =
  /^((wind)?(speed|spd|ws|wd|dir|direction)[\dm]*|data)?((qc|quality)(flags?|code)?|flags?|status|(is)?valid|icing)$/;

/** In m/s, and NaN where a value is missing. Only a component may be negative. */
export function speedsIn(sheet: Sheet, column: Column): number[] {
  const { factor } = unitIn(sheet.table, column);
  const isSigned = column.quantity !== 'speed';
  return valuesIn(sheet, column.index, (cell, line) => {
    if (/^calm$/i.test(cell)) return 0;
    const value = sheet.table.number(line, column.index);
    // 99 tenths of a metre a second is a common wind.
    const isPlausible = factor < 0.2 && value > 0 && factor * value < 50;
    if ((isSigned ? MISSING_COMPONENT : MISSING_SPEED).test(String(value)) && !isPlausible) return NaN;
    return isRealistic('wind speed', factor * (isSigned ? Math.abs(value) : value)) ? factor * value : undefined;
  });
}

/** Where the wind comes from, in degrees from 0 to 360; NaN where a value is missing; or `NO_DIRECTION`. */
export function directionsIn(sheet: Sheet, column: Column): number[] {
  const { table, notes } = sheet;
  const { index, title } = column;
  const { factor } = unitIn(table, column);
  const values = valuesIn(sheet, index, (cell, line) => {
    if (/^(calm|vrb|var|variable)$/i.test(cell)) return NO_DIRECTION;
    if (bearingOf(cell) >= 0) return bearingOf(cell);
    const value = table.number(line, index);
    if (MISSING_DIRECTION.test(String(value))) return NaN;
    if (factor * value === VARIABLE) return NO_DIRECTION;
    return isRealistic('wind direction', factor * value) ? factor * value : undefined;
  });
  const negative = values.filter((angle) => angle < 0);
  const isMark = MISSING_MARKS.includes(negative[0]) && negative.every((angle) => angle === negative[0]);
  if (isMark) notes.push(`${negative[0]} in ${quote(title)} is taken for a missing value`);
  else if (negative.length > 0)
    notes.push(`${counted(negative.length, 'negative direction')} counted back from north, so that -90 is 270`);
  const turn = column.isTowards ? 180 : 0;
  if (turn) notes.push(`${quote(title)} says where the wind goes, so it is turned by 180°`);
  return values.map((value) => {
    if (value < 0 && isMark) return NaN;
    return Number.isFinite(value) && (value < 0 || turn) ? (value + turn + 360) % 360 : value;
  });
}

/** Every source has its own codes for a bad reading, so they cannot be acted on. */
export function refuseQualityMarks({ table, lines }: Sheet): void {
  for (const [index, title] of table.titles.entries()) {
    // The Iowa Mesonet has the time under "valid".
    const isMark = QUALITY.test(bareTitle(title)) && !lines.at(0)?.cells[index]?.includes(':');
    const other = isMark && lines.find(({ cells }) => cells[index] !== lines[0].cells[index]);
    if (!other) continue;
    const advice = 'remove the lines that should not count, or count all with --ignore-quality';
    throw table.error(other, `${quote(title)} changes here, and its marks are not understood; ${advice}`);
  }
}
