import type { Line } from '../../../base/files/table.js';
import { errorAt, quote } from '../../../base/input-error.js';
import type { Point } from '../../area.js';
import { cellIn, findSheet, type Sheet } from '../sheet.js';
import { unitOf } from '../units.js';
import { crsNamed, WGS84 } from './crs.js';
import { couldBeDegrees, FURTHEST, type Drawing } from './drawing.js';

type System = Pick<Drawing, 'crs' | 'unit' | 'isDatumImplied'>;

/** A table with a position on each line. Its lines are without one of units. */
export interface PointTable extends Sheet {
  readonly system: System;
  readonly columns: readonly number[];
  readonly pointIn: (line: Line) => Point;
  readonly labelsOf: (line: Line) => Record<string, string>;
}

/** The whole title, in words. Any other word in it may be a unit or a datum that we do not know. */
const LEAD = '((utm|point|turbine|wtg|pos|position|coord|gps) ?(\\d+ ?[ns]? )?)?';
const GRID =
  '( ?(c|coord(inate)?s?|pos|position|utm|zone|epsg|wgs|etrs|nad|ed|\\d+( [ns])?|m|met(er|re)s?|km|(us-?)?ft|feet|deg(ree)?s?|°))*';
const GLOBE = '( ?(coord(inate)?s?|wgs ?84|etrs ?89|dd|decimal|deg(ree)?s?|°|e|n|east|north))*';
const AXES = {
  metres: ['x|e|east|eastings?', 'y|n|north|northings?'].map((axis) => new RegExp(`^${LEAD}(${axis})${GRID}$`)),
  degrees: ['lon|long|lng|longitude|xlong', 'lat|latitude|ylat'].map(
    (axis) => new RegExp(`^${LEAD}(${axis})${GLOBE}$`),
  ),
};
const DEGREES = /^(°|º|deg(ree)?s?(_?(e|n|east|north))?|dd|decimal ?degrees)$/i;
const UNIT_KEY = /\b(?:units?|(?:coordinates|positions)(?: are)? in)\b[\s:=,;([]*([\w°-]+)/gi;
const OTHER_UNITS = /\b(km|kilomet(er|re)s|ft|feet|miles?|yards?|diameters)\b/i;
const OTHER_DATUM = /\bdatum\W+(?!wgs|etrs|nad.?83)[a-z]|\b(ed.?50|nad.?27|osgb)/i;

/** Of a table with both kinds of coordinates, the metres are read unless degrees are preferred. */
export function parsePointTable(text: string, file: string, prefersDegrees: boolean): PointTable {
  const kinds = prefersDegrees ? [AXES.degrees, AXES.metres] : [AXES.metres, AXES.degrees];
  const pairsIn = (titles: readonly string[]): { axes: RegExp[]; found: string[][] }[] =>
    kinds
      .map((axes) => ({
        axes,
        found: axes.map((axis) => titles.filter((title) => axis.test(wordsOf(title).join(' ')))),
      }))
      .filter(({ found }) => found.every(({ length }) => length > 0));
  const sheet = findSheet(text, file, (cells) => pairsIn(cells).length > 0);
  if (!sheet || sheet.lines.length === 0)
    throw errorAt({ file }, 'expected a table with the columns x and y (or x_km, x_ft), or longitude and latitude');
  const { table, lines, notes, error } = sheet;
  const titles = table.header.cells;
  const [{ axes, found }, ...others] = pairsIn(titles);
  const rivals = found.find(({ length }) => length > 1);
  if (rivals) throw error(`both ${rivals.map(quote).join(' and ')} could be the position; remove one`);
  const columns = found.map(([title]) => titles.indexOf(title));
  if (others.length > 0) notes.push(`the positions are those in ${found.flat().map(quote).join(' and ')}`);
  const under = columns.map((k) => (lines[0].cells[k] ?? '').replace(/[()[\]]/g, ''));
  const hasUnitLine = under.every(isUnit);
  const system =
    axes === AXES.degrees
      ? globeOf(sheet, others.length > 0)
      : gridOf(sheet, [...found.flat(), ...(hasUnitLine ? under : [])]);
  return {
    ...sheet,
    lines: lines.slice(hasUnitLine ? 1 : 0),
    columns,
    system,
    pointIn(line) {
      for (const column of columns) cellIn(table, line, column);
      const [x, y] = columns.map((column) => table.number(line, column));
      if (system.crs?.isGeographic && !couldBeDegrees({ x, y }))
        throw table.error(line, `${x}, ${y} is no longitude and latitude`);
      if (Math.hypot(x, y) > FURTHEST) throw table.error(line, 'the point is not on Earth; expected metres');
      return { x, y };
    },
    labelsOf: ({ cells }) =>
      Object.fromEntries(titles.flatMap((title, k) => (columns.includes(k) ? [] : [[title, cells[k] ?? '']]))),
  };
}

/** Beside a grid's coordinates, a code is that of the grid. */
function globeOf({ remarks, error }: Sheet, hasGrid: boolean): System {
  const other = remarks.find(
    (remark) => OTHER_DATUM.test(remark) || (!hasGrid && codesIn(remark).some((code) => !crsNamed(code).isGeographic)),
  );
  if (other) throw error(`${quote(other)} names a datum that is not known; remove that, and give it with --crs`);
  return { crs: WGS84, isDatumImplied: true };
}

/** From the titles and the line of units, or else from the remarks. */
function gridOf({ remarks, error }: Sheet, titles: readonly string[]): System {
  const own = titles.flatMap(wordsOf).filter(isUnit);
  const keyed = remarks.flatMap((remark) => [...remark.matchAll(UNIT_KEY)].map(([, word]) => word)).filter(isUnit);
  const names = [...new Set((own.length > 0 ? own : keyed).map((word) => unitOf('length', word)?.name ?? 'degrees'))];
  const codes = [...new Set([...titles, ...remarks].flatMap(codesIn))];
  const both = [names, codes].find(({ length }) => length > 1);
  if (both) throw error(`the coordinates are said to be in both ${both.join(' and ')}`);
  const doubt = names.length + codes.length === 0 && remarks.find((remark) => OTHER_UNITS.test(remark));
  if (doubt) throw error(`the file says ${quote(doubt)}; give the unit in the titles, as in x_m, x_km or x_ft`);
  if (names[0] === 'degrees') return { crs: WGS84, isDatumImplied: true };
  return { crs: codes.map(crsNamed).at(0), unit: unitOf('length', names[0]?.replace(' ', '') ?? '') };
}

function codesIn(text: string): string[] {
  return [...text.matchAll(/(?:EPSG|SRID)[\W_]{0,3}(\d{4,6})/gi)].map(([, code]) => code);
}

function isUnit(word: string): boolean {
  return unitOf('length', word) !== undefined || DEGREES.test(word);
}

function wordsOf(title: string): string[] {
  return (
    title
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .match(/us-?ft|[a-z]+|\d+|°/g) ?? []
  );
}
