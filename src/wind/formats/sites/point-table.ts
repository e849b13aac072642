import { Table, type Line } from '../../../base/files/table.js';
import { errorAt, quote } from '../../../base/input-error.js';
import type { Point } from '../../area.js';
import { cellIn } from '../cells.js';
import { unitOf, type Unit } from '../units.js';
import { crsNamed, WGS84, type Crs } from './crs.js';
import { couldBeDegrees, FURTHEST, type Drawing } from './drawing.js';

/** A table with a position on each line. */
export interface PointTable extends Pick<Drawing, 'crs' | 'unit' | 'notes'> {
  readonly table: Table;
  /** Without a line of units. */
  readonly lines: readonly Line[];
  readonly columns: readonly number[];
  pointIn(line: Line): Point;
  labelsOf(line: Line): Record<string, string>;
}

const AXES = {
  metres: [/^(x|east(ing)?s?|e|rechtswert)$/, /^(y|north(ing)?s?|n|hochwert)$/],
  degrees: [/^(lon|long|lng|longitude|xlong)$/, /^(lat|latitude|ylat)$/],
};
const DEGREES = /^(°|º|deg(ree)?s?(_?(e|n|east|north))?|dd|decimal ?degrees)$/i;

/** Of a table with both kinds of coordinates, the metres are read unless degrees are preferred. */
export function parsePointTable(text: string, file: string, prefersDegrees: boolean): PointTable {
  const kinds = prefersDegrees ? [AXES.degrees, AXES.metres] : [AXES.metres, AXES.degrees];
  const pairsIn = (titles: readonly string[]): { axes: RegExp[]; columns: number[] }[] =>
    kinds.flatMap((axes) => pairsOf(titles, axes).map((columns) => ({ axes, columns })));
  const table = Table.find(text, file, (cells) => pairsIn(cells).length > 0);
  if (!table || table.lines.length === 0)
    throw errorAt({ file }, 'expected a table with the columns x and y in metres, or longitude and latitude');
  const titles = table.header.cells;
  const [{ axes, columns }, ...others] = pairsIn(titles);
  const notes =
    others.length > 0 ? [`the positions are those in ${columns.map((k) => quote(titles[k])).join(' and ')}`] : [];
  const under = columns.map((k) => (table.lines[0].cells[k] ?? '').replace(/[()[\]]/g, ''));
  const hasUnitLine = under.every((cell) => unitOf('length', cell) ?? DEGREES.test(cell));
  const stated = coordinatesIn(
    table,
    columns.map((k) => titles[k]),
    hasUnitLine ? under : [],
  );
  const { crs, unit } = axes === AXES.degrees ? { crs: WGS84, unit: undefined } : stated;
  return {
    table,
    lines: table.lines.slice(hasUnitLine ? 1 : 0),
    columns,
    crs,
    unit,
    notes,
    pointIn(line) {
      for (const column of columns) cellIn(table, line, column);
      const [x, y] = columns.map((column) => table.number(line, column));
      if (crs?.isGeographic && !couldBeDegrees({ x, y }))
        throw table.error(line, `${x}, ${y} is no longitude and latitude`);
      if (Math.hypot(x, y) > FURTHEST) throw table.error(line, 'the point is not on Earth; expected metres');
      return { x, y };
    },
    labelsOf: ({ cells }) =>
      Object.fromEntries(titles.flatMap((title, k) => (columns.includes(k) ? [] : [[title, cells[k] ?? '']]))),
  };
}

/** Columns whose titles differ in the axis alone, as X_UTM32 and Y_UTM32 do. The plainest pair comes first. */
function pairsOf(titles: readonly string[], axes: readonly RegExp[]): number[][] {
  const [easts, norths] = axes.map((axis) =>
    titles.flatMap((title, column) => {
      const words = wordsOf(title).filter(
        (word, k, all) => !(all.length > 1 && k > 0 && /^[en]$/.test(word) && /^(deg|°|\d|lon|lat)/.test(all[k - 1])),
      );
      const rest = words.filter((word) => !axis.test(word));
      const plain = rest.filter((word) => !unitOf('length', word));
      return rest.length < words.length ? { column, rest: plain.join(' '), size: plain.length } : [];
    }),
  );
  return easts
    .toSorted((a, b) => a.size - b.size)
    .flatMap((east) =>
      norths
        .filter((north) => north.rest === east.rest && north.column !== east.column)
        .map((north) => [east.column, north.column]),
    );
}

function wordsOf(title: string): string[] {
  const parted = title
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/^(utm)([xyen])$|^([xy])(c|coord|pos|utm)/i, '$1$3 $2$4');
  return parted.toLowerCase().match(/us-?ft|[a-z]+|\d+|°/g) ?? [];
}

/** From the titles, the line of units, or the lines above the table. */
function coordinatesIn(table: Table, titles: readonly string[], under: readonly string[]): { crs?: Crs; unit?: Unit } {
  const above = table.above.map(({ cells }) => cells.join(' ')).join('\n');
  const inPreamble = [...above.matchAll(/\b(?:units?|coordinates|positions|in)\b[\s:=([]*(?=([\w°-]+))/gi)].map(
    ([, word]) => word,
  );
  const own = [...titles.flatMap(wordsOf), ...under];
  const isUnit = (word: string): boolean => unitOf('length', word) !== undefined || DEGREES.test(word);
  const words = (own.some(isUnit) ? own : inPreamble).filter(isUnit);
  const names = [...new Set(words.map((word) => unitOf('length', word)?.name ?? 'degrees'))];
  if (names.length > 1)
    throw table.error(table.header, `the coordinates are said to be in both ${names.join(' and ')}`);
  if (names[0] === 'degrees') return { crs: WGS84 };
  const code = /\bEPSG\W{0,2}(\d{4,6})/i.exec(`${titles.join(' ').replaceAll('_', ' ')} ${above}`)?.[1];
  return { crs: code === undefined ? undefined : crsNamed(code), unit: unitOf('length', words[0] ?? '') };
}
