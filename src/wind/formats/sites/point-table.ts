import type { Line } from '../../../base/files/table.js';
import { errorAt, quote } from '../../../base/input-error.js';
import type { Point } from '../../area.js';
import { findSheet, type Sheet } from '../sheet.js';
import { unitOf } from '../units.js';
import { crsNamed, WGS84 } from './crs.js';
import { couldBeDegrees, FURTHEST, type Drawing } from './drawing.js';

type System = Pick<Drawing, 'crs' | 'unit' | 'isDatumImplied'>;

/** A table with a position on each line. A line of units is not among its `lines`. */
export interface PointTable extends Sheet {
  readonly system: System;
  readonly columns: readonly number[];
  readonly pointIn: (line: Line) => Point;
  readonly labelsOf: (line: Line) => Record<string, string>;
}

/** The word for each axis, and what else a title may hold. Any other word may be an unknown unit or datum. */
const GRID =
  /^(utm|point|corner|vertex|site|boundary|layout|turbine|wtg?|coord(inate)?s?|pos|position|zone|epsg|wgs|etrs|nad|ed|\d+)$/;
const GLOBE =
  /^(point|corner|vertex|site|boundary|layout|turbine|wtg?|gps|coord(inate)?s?|wgs|84|etrs|89|decimal|e|n|east|north)$/;
const KINDS = [
  { axes: [/^(x|xc|xcoord|utm[xe]|east|eastings?)$/, /^(y|yc|ycoord|utm[yn]|north|northings?)$/], others: GRID },
  { axes: [/^e$/, /^n$/], others: GRID },
  { axes: [/^(lon|long|lng|longitude|xlong)$/, /^(lat|latitude|ylat)$/], others: GLOBE },
];
const DEGREES = /^(°|º|deg(ree)?s?(_?(e|n|east|north))?|dd|decimal ?degrees)$/i;
const UNIT_KEY = /\b(?:units?|(?:coordinates|positions)(?: are)? in)\b[\s:=,;([]*([\w°-]+)/gi;
const OTHER_UNITS = /\b(km|kilomet(er|re)s|ft|feet|miles?|yards?|diameters)\b/i;
const OTHER_DATUM = /\bdatum\W+(?!wgs|etrs|nad.?83)[a-z]|\b(ed.?50|nad.?27|osgb)/i;

/** Of a table with both kinds of coordinates, the metres are read unless degrees are preferred. */
export function parsePointTable(text: string, file: string, prefersDegrees: boolean): PointTable {
  const pairsIn = (titles: readonly string[]): { isGlobe: boolean; found: string[][] }[] =>
    (prefersDegrees ? KINDS.toReversed() : KINDS).flatMap(({ axes, others }) => {
      const restOf = (title: string): string =>
        wordsOf(title)
          .filter((word) => !others.test(word) && !isUnit(word))
          .join(' ');
      const found = axes.map((axis) => titles.filter((title) => axis.test(restOf(title))));
      return found.every(({ length }) => length > 0) ? { isGlobe: others === GLOBE, found } : [];
    });
  const sheet = findSheet(text, file, (cells) => pairsIn(cells).length > 0);
  if (!sheet || sheet.lines.length === 0)
    throw errorAt({ file }, 'expected a table with the columns x and y (or x_km, x_ft), or longitude and latitude');
  const { table, lines, notes, error } = sheet;
  const { titles } = table;
  const [{ isGlobe, found }, ...others] = pairsIn(titles);
  const rivals = found.find(({ length }) => length > 1);
  if (rivals) throw error(`both ${rivals.map(quote).join(' and ')} could be the position; remove one`);
  const columns = found.map(([title]) => titles.indexOf(title));
  if (others.length > 0) notes.push(`the positions are those in ${found.flat().map(quote).join(' and ')}`);
  const under = columns.map((k) => (lines[0].cells[k] ?? '').replace(/[()[\]]/g, ''));
  const hasUnitLine = under.every(isUnit);
  const said = [...found.flat(), ...(hasUnitLine ? under : [])];
  const system = isGlobe ? globeOf(sheet, others.length > 0) : gridOf(sheet, said);
  return {
    ...sheet,
    lines: lines.slice(hasUnitLine ? 1 : 0),
    columns,
    system,
    pointIn(line) {
      const [x, y] = columns.map((column) => table.number(line, column));
      if (system.crs?.isGeographic && !couldBeDegrees({ x, y }))
        throw error(`${x}, ${y} is no longitude and latitude`, line);
      if (Math.hypot(x, y) > FURTHEST) throw error('the point is not on Earth; expected metres', line);
      return { x, y };
    },
    labelsOf: ({ cells }) =>
      Object.fromEntries(titles.flatMap((title, k) => (columns.includes(k) ? [] : [[title, cells[k] ?? '']]))),
  };
}

/** Beside a grid's coordinates, a code is that of the grid. */
function globeOf({ remarks, error }: Sheet, hasGrid: boolean): System {
  const isOther = (code: string): boolean => !hasGrid && !crsNamed(code).isGeographic;
  const other = remarks.find((remark) => OTHER_DATUM.test(remark) || codesIn(remark).some(isOther));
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
  const doubt =
    names.length + codes.length === 0 && remarks.find((each) => OTHER_UNITS.test(each) && !/height/i.test(each));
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

/** The words of a title. The N of UTM32N is dropped, as it is a hemisphere and not an axis. */
function wordsOf(title: string): string[] {
  const parted = title.replace(/(?<=\d)[NS]\b/, '').replace(/([a-z])([A-Z])/g, '$1 $2');
  return parted.toLowerCase().match(/us-?ft|[a-z]+|\d+|°/g) ?? [];
}
