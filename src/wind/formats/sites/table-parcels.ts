import type { Line } from '../../../base/files/table.js';
import { byKey } from '../../../base/group.js';
import { quote } from '../../../base/input-error.js';
import { liesWithin, type Point } from '../../area.js';
import { bareTitle, MISSING_TEXT } from '../sheet.js';
import { isSame, regionOf, type Feature } from './drawing.js';
import type { PointTable } from './point-table.js';
import { isLabelTitle } from './roles.js';

/** Columns that tell the rings of one parcel apart. */
const RING_TITLE = /^(ring|(is)?hole|(is)?interior|(is)?inner)(id|no|number|type)?$/;
/** Columns that describe a single corner, and not the shape that it belongs to. */
const CORNER_TITLE = /^z$|depth|elev|height|altitude|comment|note|remark|^(lon|lat|east|north)/;
const LEAST_CORNERS = 3;

/**
 * The parcels of a table of corners. A new ring starts where its label changes, where a numbering starts again,
 * after a blank line, and after a ring has closed. A ring inside another of the same name is a hole in it.
 */
export function parcelsIn(points: PointTable): Feature[] {
  const { table, columns, notes } = points;
  const isGap = ({ cells }: Line): boolean => columns.every((k) => MISSING_TEXT.test(cells[k] ?? '?!'));
  const lines = points.lines.filter((line) => !isGap(line));
  if (lines.length === 0) return [];
  const others = Object.keys(points.labelsOf(lines[0])).map((title) => {
    // A spreadsheet may name a parcel on its first line alone.
    const values: string[] = [];
    for (const line of lines) values.push(points.labelsOf(line)[title] || (values.at(-1) ?? ''));
    return { title, values };
  });
  // A column whose value holds for whole rings names them. Any other is about single corners.
  const parting = others.filter(({ title, values }) => {
    const runs = splitAt(values, (value, run) => value !== run[0], 1);
    const isWhole = /^(parcel|polygon)/i.test(title) || runs.every(({ length }) => length >= LEAST_CORNERS);
    return runs.length > 1 && isWhole && !CORNER_TITLE.test(bareTitle(title));
  });
  const constant = others.filter(({ values }) => values.every((value) => value === values[0]));
  const naming = parting.filter(({ title }) => !RING_TITLE.test(bareTitle(title)));
  if (naming.length > 0 && !naming.some(({ title }) => isLabelTitle(title)))
    throw points.error(`${quote(naming[0].title)} may tell parcels apart; title it "parcel" if it does, or remove it`);
  const starts = new Set([
    ...table.blockStarts,
    ...points.lines.filter((_, k) => k > 0 && isGap(points.lines[k - 1])),
    ...others.flatMap(({ values }) => startsAt(values).map((k) => lines[k])),
  ]);
  const rows = lines.map((line, k) => ({ line, k, point: points.pointIn(line) }));
  const keyOf = (own: typeof others) => (row: { k: number }) => JSON.stringify(own.map(({ values }) => values[row.k]));
  return [...byKey(rows, keyOf(naming)).values()].flatMap((named) => {
    const rings = [...byKey(named, keyOf(parting)).values()]
      .flatMap((ring) => splitAt(ring, (row) => starts.has(row.line)))
      .flatMap(splitAtClosings);
    const shapes = rings.map((ring) => regionOf([ring.map(({ point }) => point)]));
    const outers = shapes.map((shape) => shapes.filter((other) => other !== shape && liesWithin(shape, other)));
    return shapes.flatMap((shape, ring) => {
      const [{ line, k }] = rings[ring];
      if (outers[ring].length % 2 === 1) notes.push(`the ring from line ${line.number} is a hole in another`);
      const holes = shapes.filter(
        (_, inner) => outers[inner].length === outers[ring].length + 1 && outers[inner].includes(shape),
      );
      const labels = Object.fromEntries([...parting, ...constant].map(({ title, values }) => [title, values[k]]));
      const regions = [{ ...shape, holes: holes.map(({ outline }) => outline) }];
      return outers[ring].length % 2 === 1 ? [] : { place: `line ${line.number}`, labels, regions, points: [] };
    });
  });
}

/** Where a numbering of the corners starts again. */
function startsAt(values: readonly string[]): number[] {
  const counts = (at: number): boolean =>
    [0, 1, 2].every((step) => Number(values[at + step]) === Number(values[0]) + step);
  return [...values.keys()].filter((k) => k > 0 && counts(0) && counts(k));
}

/** Splits where a ring returns to its first corner. A table that ends there is one ring, which may touch itself. */
function splitAtClosings<Row extends { readonly point: Point }>(rows: Row[]): Row[][] {
  if (isSame(rows[0].point, rows[rows.length - 1].point)) return [rows];
  return splitAt(rows, (_, ring) => ring.length > LEAST_CORNERS && isSame(ring[0].point, ring[ring.length - 1].point));
}

/** Nothing is split if a part would be too short, as where every other line is blank. */
function splitAt<T>(items: T[], isStart: (item: T, before: T[]) => boolean, least = LEAST_CORNERS): T[][] {
  const parts: T[][] = [[items[0]]];
  for (const item of items.slice(1))
    if (isStart(item, parts[parts.length - 1])) parts.push([item]);
    else parts[parts.length - 1].push(item);
  return parts.every(({ length }) => length >= least) ? parts : [items];
}
