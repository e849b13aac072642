import { basename } from 'node:path';
import { quote } from '../../../base/input-error.js';
import type { WindRecord } from '../../record.js';
import { findTitle, type Sheet } from '../sheet.js';
import { metresIn, unitOf } from '../units.js';
import { heightGap, wantedHeight, type RecordChoices } from './choices.js';
import { heightIn, unitIn, type Column } from './columns.js';

// A remark gives a unit or a height only under a known key. Any other mention of one makes the file ambiguous.

const FIELD = String.raw`(?<=^[#"\s]{0,9}|[,;|\t]["\s]{0,3}|\s\s)`;
const UNIT_KEY = new RegExp(
  String.raw`${FIELD}(?:(?:wind[ _])?(?:speed|direction)s?(?: is| are)?(?: given)? in|(?:(?:wind[ _])?(?:speed|direction)[ _])?units?)[\s:=,;"]+([^,;"\t]+)`,
  'gi',
);
/** "Hub-Height=" is Vortex's. */
const HEIGHT_KEY = new RegExp(
  String.raw`${FIELD}(?:(?:(?:measurement|sensor|anemometer|reference)[ _])?height|wind(?: speeds?)? at|hub-height(?==))\s?(?:[([](m|ft)[)\]])?[\s:=,;"]+(\d+(?:[.,]\d+)?) ?(m|ft|feet)?(?=["\s]*($|[,;|(]|\s\s|\t)| above (the )?ground| agl)`,
  'gi',
);
const ANY_HEIGHT =
  /(?:height|level|agl|\b[zh](?:_?ref)?\b)\D{0,25}(\d+)|(\d+)[ -]?(?:m|ft|feet|met(?:er|re)s?)(?![a-z\d/]| s\S*1)/gi;
const OTHER_HEIGHT =
  /(elevation|altitude|depth|roughness|z0|resolution|diameter|asl-height|(wave|layer).height)\D{0,25}[\d.]+ ?(m|ft)?|\d+ ?m (asl|above sea)/gi;
const OTHER_UNITS = {
  speed:
    /km ?\/ ?h|\bk[mp]h\b|knots?\b|\bkts?\b|mph\b|per hour|(cm|ft) ?\/ ?s|0[.,]1 ?m ?\/ ?s|tenths|beaufort|\bbft\b/i,
  direction: /radians|(counter|anti)-?clockwise|\btens\b|10'?s deg/i,
};
const OTHER_SENSE = /towards?\b|(blow|go)(s|es|ing) to\b|magnetic north/i;

/** The column with its unit: that of a flag, of its title, or of a remark. */
export function withUnit({ table, remarks, notes, error }: Sheet, column: Column, choices: RecordChoices): Column {
  const { title, quantity, unit: own } = column;
  const measure = quantity === 'direction' ? quantity : 'speed';
  const isOpen = quantity === 'direction' && !column.isTowards && !/from/i.test(title);
  const turned = isOpen && remarks.find((each) => OTHER_SENSE.test(each));
  const advice = 'give angles from true north, under the title wind_from_direction or wind_to_direction';
  if (turned) throw error(`the file says ${quote(turned)}; ${advice}`);
  const given = choices[`${measure}Unit`];
  if (given && unitOf(measure, own ?? '') && unitIn(table, column).name !== unitOf(measure, given)?.name)
    throw error(`the column ${quote(title)} is in ${own}, not ${given}`);
  if (given ?? own) return { ...column, unit: given ?? own };
  const nameOf = (text: string): string | undefined => unitOf(measure, text.replace(/\.\s*$/, ''))?.name;
  const keyed = remarks.flatMap((remark) => [...remark.matchAll(UNIT_KEY)].flatMap(([, text]) => nameOf(text) ?? []));
  const unread = (remark: string): string => remark.replace(UNIT_KEY, (all, text: string) => (nameOf(text) ? '' : all));
  const doubt = remarks.find((remark) => OTHER_UNITS[measure].test(unread(remark)));
  const units = [...new Set(keyed)];
  if (doubt !== undefined || units.length > 1) {
    const cause = `the column ${quote(title)} has no unit, and the file says ${quote(doubt ?? units.join(' and '))}`;
    throw error(`${cause}; give its unit with --${measure}-unit`);
  }
  if (units.length > 0) notes.push(`the unit of ${quote(title)} is taken from a remark in the file`);
  return { ...column, unit: units.at(0) };
}

export function heightOf(
  { table, remarks, notes, error }: Sheet,
  { title, number, height: own }: Column,
  { height, hubHeight }: RecordChoices,
): Pick<WindRecord, 'height' | 'heightDoubt'> {
  if (own !== undefined && own !== (height ?? own))
    throw error(`there are no speeds at ${height} m; the nearest are at ${own} m`);
  if (own ?? height) return { height: own ?? height };
  const keyed = remarks
    .flatMap((remark) => [...remark.matchAll(HEIGHT_KEY)])
    .map(([, before, value, after]) => heightIn(`${value}${(before ?? after ?? 'm').toLowerCase()}`));
  if (new Set(keyed).size === 1) {
    notes.push(`the height of ${keyed[0]} m is taken from a remark in the file`);
    return { height: keyed[0] };
  }
  const isDoubt = (text: string): boolean =>
    [...text.replace(OTHER_HEIGHT, '').matchAll(ANY_HEIGHT)].some(([, a, b]) => Number(a ?? b) !== hubHeight);
  const doubt = (number ?? hubHeight) === hubHeight ? [...remarks, basename(table.file)].find(isDoubt) : title;
  return { heightDoubt: doubt && `${quote(doubt)} may or may not tell how high the wind was measured` };
}

/** Where a column gives each line's height, only the lines at the height that is nearest to the wanted one. */
export function atOneHeight(sheet: Sheet, choices: RecordChoices): { sheet: Sheet; height?: number } {
  const { table, lines, notes, error } = sheet;
  const index = findTitle(table, /^(z|(measurement|sensor|anemometer|ref|reference)?height(agl|aboveground)?m?)$/);
  if (index < 0) return { sheet };
  const title = table.titles[index];
  const own = lines.map((line) => heightIn(line.cells[index] ?? '') ?? metresIn(title, table.number(line, index)));
  const wanted = wantedHeight(choices);
  const heights = [...new Set(own)].sort((a, b) => heightGap(a, wanted) - heightGap(b, wanted));
  if (heights.length > Math.max(1, lines.length / 2))
    throw error(`${quote(title)} hardly repeats; if it is not the wind's height, rename it`);
  if (heights.length > 1)
    notes.push(`of the ${heights.length} heights in ${quote(title)}, only the lines at ${heights[0]} m are read`);
  return { sheet: { ...sheet, lines: lines.filter((_, k) => own[k] === heights[0]) }, height: heights.at(0) };
}
