import { oneOf, quote } from '../../../base/input-error.js';
import type { WindRecord } from '../../record.js';
import { unitOf } from '../units.js';
import { findTitle } from '../cells.js';
import { remoteness, wantedHeight, type RecordChoices } from './choices.js';
import { heightIn, unitIn, type Column } from './columns.js';
import type { Preamble } from './preamble.js';
import type { Source } from './values.js';

// A unit or a height may stand in a flag, in a column's title or under it, in a column of its own, or above the table.

/** The column with its unit, from wherever that is stated. */
export function withUnit(
  { table, notes }: Source,
  column: Column,
  preamble: Preamble | undefined,
  { speedUnit }: RecordChoices,
): Column {
  const isSpeed = column.quantity !== 'direction';
  const above = (isSpeed ? preamble?.speedUnits : preamble?.directionUnits) ?? [];
  if (isSpeed && speedUnit !== undefined) {
    if (column.unit && unitOf('speed', column.unit) && unitIn(table, column).name !== unitOf('speed', speedUnit)?.name)
      throw table.error(table.header, `the column ${quote(column.title)} is in ${column.unit}, not ${speedUnit}`);
    return { ...column, unit: speedUnit };
  }
  if (column.unit || above.length === 0) return column;
  if (above.length > 1 && isSpeed) {
    const cause = `the lines above the table speak of ${above.join(' and ')}`;
    throw table.error(table.header, `${cause}; give the unit of ${quote(column.title)} with --speed-unit`);
  }
  if (above.length > 1) return column;
  if (unitIn(table, { ...column, unit: above[0] }).factor !== 1)
    notes.push(`the unit of ${quote(column.title)} is taken from above the table`);
  return { ...column, unit: above[0] };
}

export function heightOf(
  { table, notes }: Source,
  own: number | undefined,
  preamble: Preamble | undefined,
  { height }: RecordChoices,
): Pick<WindRecord, 'height' | 'heightDoubt'> {
  if (own !== undefined) {
    if (own !== (height ?? own))
      throw table.error(table.header, `there are no speeds at ${height} m; the nearest are at ${own} m`);
    return { height: own };
  }
  const above = preamble?.heights ?? [];
  const stated = `the lines above the table speak of ${oneOf(above.map((each) => `${each} m`))}`;
  if (height !== undefined || above.length === 0) {
    if (above.length > 0 && !above.includes(height ?? 0)) notes.push(`${stated}, but --height counts`);
    return { height };
  }
  notes.push(
    above.length > 1
      ? `${stated}, so the height is not known`
      : `the height of ${above[0]} m is taken from above the table`,
  );
  return above.length > 1 ? { heightDoubt: stated } : { height: above[0] };
}

/** Where a column gives each line's height, only the lines at the height that is nearest to the wanted one. */
export function atOneHeight(
  source: Source,
  choices: RecordChoices,
): { source: Source; height?: number; index: number } {
  const { table, lines, notes } = source;
  const index = findTitle(table, /^(z|(measurement|sensor|anemometer|ref|reference)?height(agl|aboveground)?m?)$/);
  const factor = /ft|feet/i.test(table.header.cells[index] ?? '') ? 0.3048 : 1;
  const own = lines.map(({ cells }) => heightIn(cells[index] ?? '') ?? factor * table.parse(cells[index] ?? ''));
  const heights = [...new Set(own)];
  // Heights that hardly repeat are something else, such as those of waves.
  if (index < 0 || !heights.every((each) => each > 0) || heights.length > Math.max(1, lines.length / 2))
    return { source, index: -1 };
  const wanted = wantedHeight(choices);
  const [height] = heights.toSorted((a, b) => remoteness(a, wanted) - remoteness(b, wanted));
  if (heights.length > 1)
    notes.push(
      `of the ${heights.length} heights in ${quote(table.header.cells[index])}, only the lines at ${height} m are read`,
    );
  return { source: { ...source, lines: lines.filter((_, k) => own[k] === height) }, height, index };
}
