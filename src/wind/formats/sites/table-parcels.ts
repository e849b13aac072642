import type { Line } from '../../../base/files/table.js';
import { byKey } from '../../../base/group.js';
import { quote } from '../../../base/input-error.js';
import { liesWithin, type Point, type Region } from '../../area.js';
import { bareTitle, MISSING_TEXT } from '../cells.js';
import { isSame, regionOf, type Feature } from './drawing.js';
import type { PointTable } from './point-table.js';
import { isTotal } from './turbine-rows.js';

/** These name a parcel whatever their values are. */
const PARCEL_TITLE = /^(parcel|polygon|poly|lot|plot)(id|name|no|nr|number|index)?$/;
/** These tell the rings of one parcel apart. */
const RING_TITLE = /^(ring|(is)?hole|(is)?interior|(is)?inner)(id|no|nr|number|index|type)?$/;
const CORNER_TITLE =
  /^(z|.*(depth|elev|height|alt|side|edge|segment|comment|note|remark|date|lon|lat|east|north|utm).*)$/;
const LEAST_CORNERS = 3;

/**
 * The parcels of a table of corners. A new ring starts where a column's value changes, where a numbering starts again,
 * after a blank line, and after a ring has closed. A ring inside another of the same name is a hole in it.
 */
export function parcelsIn(points: PointTable): { features: Feature[]; notes: string[] } {
  const { table, columns } = points;
  // A last line may sum up the others. Further up, such a word is a parcel's name.
  const totals = points.lines.filter(({ cells }) => isTotal(cells));
  const total = totals.length === 1 && totals[0] === points.lines.at(-1) ? totals[0] : undefined;
  const lines = points.lines.filter(
    (line) => line !== total && !columns.every((k) => MISSING_TEXT.test(line.cells[k] ?? '?!')),
  );
  const kept = new Set(lines);
  const others = table.header.cells.flatMap((title, k) =>
    columns.includes(k) ? [] : { title, values: filledDown(lines, k) },
  );
  const parting = others.filter(({ title, values }) => isParting(bareTitle(title), values));
  const naming = parting.filter(({ title }) => !RING_TITLE.test(bareTitle(title)));
  const rows = lines.map((line, k) => ({
    line,
    point: points.pointIn(line),
    name: JSON.stringify(naming.map(({ values }) => values[k])),
    ring: JSON.stringify(parting.map(({ values }) => values[k])),
    labels: Object.fromEntries(parting.map(({ title, values }) => [title, values[k]])),
  }));
  const afterGaps = new Set([
    ...table.blocks.map(([first]) => first),
    ...points.lines.filter((_, k) => !kept.has(points.lines[k - 1])),
    ...others.flatMap(({ values }) => lines.filter((_, k) => startsAgain(values, k))),
  ]);
  const notes = naming.map(({ title }) => `the column ${quote(title)} tells its shapes apart`);
  if (total) notes.push(`left out line ${total.number} as a summary of the others`);
  const features = [...byKey(rows, ({ name }) => name).values()].flatMap((named) => {
    const rings = [...byKey(named, ({ ring }) => ring).values()]
      .flatMap((ring) => splitAt(ring, (k) => afterGaps.has(ring[k].line)))
      .flatMap((ring) => splitAtClosings(ring));
    const shapes = rings.map((ring) => regionOf([ring.map(({ point }) => point)]));
    const around = (shape: Region): Region[] => shapes.filter((other) => other !== shape && liesWithin(shape, other));
    const outers = shapes.map(around);
    return shapes.flatMap((shape, k) => {
      const [{ line, labels }] = rings[k];
      if (outers[k].length % 2 === 1) {
        notes.push(`the ring from line ${line.number} lies inside another, and is taken for a hole`);
        return [];
      }
      const holes = shapes.filter(
        (_, inner) => outers[inner].length === outers[k].length + 1 && outers[inner].includes(shape),
      );
      const region = { ...shape, holes: holes.map(({ outline }) => outline) };
      return { place: `line ${line.number}`, labels, regions: [region], points: [] };
    });
  });
  return { features, notes };
}

/** A spreadsheet may name a parcel on its first line alone. */
function filledDown(lines: readonly Line[], column: number): string[] {
  const values: string[] = [];
  for (const { cells } of lines) values.push(cells[column] || (values.at(-1) ?? ''));
  return values;
}

function isParting(title: string, values: readonly string[]): boolean {
  const runs = splitAt(values, (k) => values[k] !== values[k - 1], 1);
  if (runs.length < 2) return false;
  if (PARCEL_TITLE.test(title) || RING_TITLE.test(title)) return true;
  return !CORNER_TITLE.test(title) && runs.every((run) => run.length >= LEAST_CORNERS);
}

function startsAgain(values: readonly string[], k: number): boolean {
  const first = Number(values[0]);
  const counts = (at: number): boolean => [0, 1, 2].every((step) => Number(values[at + step]) === first + step);
  return k > 0 && values[k] === values[0] && counts(0) && counts(k);
}

/** Unless the table ends on its first corner, when it is one ring that touches itself. */
function splitAtClosings<Row extends { readonly point: Point }>(rows: readonly Row[]): (readonly Row[])[] {
  if (isSame(rows[0].point, rows[rows.length - 1].point)) return [rows];
  let start = 0;
  return splitAt(rows, (k) => {
    const isAfterClosing = k - start > LEAST_CORNERS && isSame(rows[k - 1].point, rows[start].point);
    if (isAfterClosing) start = k;
    return isAfterClosing;
  });
}

/** Nothing is split if a part would be too short. */
function splitAt<T>(items: readonly T[], isStart: (k: number) => boolean, least = LEAST_CORNERS): (readonly T[])[] {
  const parts: T[][] = [];
  items.forEach((item, k) => (k === 0 || isStart(k) ? parts.push([item]) : parts[parts.length - 1].push(item)));
  return parts.every(({ length }) => length >= least) ? parts : [items];
}
