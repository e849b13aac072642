import type { Table } from '../../../base/files/table.js';
import { oneOf, quote, suggest } from '../../../base/input-error.js';
import { unitNames, unitOf } from '../units.js';

/** `east` and `north` are the components u and v, which say where the wind goes. */
export type Quantity = 'speed' | 'direction' | 'east' | 'north';

export interface Column {
  readonly index: number;
  readonly title: string;
  readonly quantity: Quantity;
  readonly height?: number;
  readonly unit?: string;
  /** A number in its title that may be a height. */
  readonly number?: number;
  /** A mast's boom: a point of the compass, or a letter. */
  readonly boom?: string;
  /** Whether a direction is where the wind goes. */
  readonly isTowards?: boolean;
}

const NAMES: Readonly<Record<Quantity, RegExp>> = {
  speed: /^((horizontal)?(wind|wnd)?(speed|spd|velocity|vel)s?|ws|wsp|wspd|sknt|anem(ometer)?)$/,
  direction: /^((wind|wnd)?(from|to)?(direction|dir)s?(from|to|towards)?|wd|wdir|drct|(wind)?vane)$/,
  east: /^((wind)?u(wind|wnd|grd|component(ofwind)?)?|eastwardwind)$/,
  north: /^((wind)?v(wind|wnd|grd|component(ofwind)?)?|northwardwind)$/,
};
const LONGEST_TITLE = 200;
const FILLER = /^(at|in|mean|avg|ave|average|wvt|wvc|agl|hub|height|true|bin|bins|sector|cent(er|re))$/;
/** The spread or an extreme within an interval is not its wind. */
export const STATISTIC = /^(std|stdev|stddev|sd\d?|sigma|max(imum)?|min(imum)?|gust)$/i;
const COMPASS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');
const BOOM = /^([nsew]|[ns][ew]|[a-d]|north|south|east|west)$/;
const BRACKETS = /[([{]([^()[\]{}]*)[)\]}]/g;
const SLASHED_UNIT =
  /(?<![a-z])(km|cm|m|ft|mi) ?\/ ?(sec|s|hr|h)(?![a-z])|(?<![a-z])m[ ._]?s(\^|\*\*)?-1|°|(?<=_)m_s$|(?<=_)km_h$/i;
const HEIGHT = /(\d+(?:[.,]\d+)?)[ _]?(m|M|ft|feet|met(?:er|re)s?)(?![a-z])/;
/** A smaller number without a unit is that of a sensor, as in "ws_2". So is any number of an anemometer or a vane. */
const LOWEST_BARE_HEIGHT = 10;
/** Above this, the number of a component is a pressure, as in MERRA-2's U250. */
const HIGHEST_BARE_COMPONENT = 200;

/** Reads a title such as "wind speed at 100m (m/s)", "ws_80", "Spd60mN" or "Ch1_Anem_80.00m_N_Avg_m/s". */
export function columnOf(title: string, index: number): Column | undefined {
  if (title.length > LONGEST_TITLE) return undefined;
  const { words, ...stated } = readTitle(title);
  const named = (own: readonly string[]): Quantity | undefined =>
    (Object.keys(NAMES) as Quantity[]).find((quantity) => NAMES[quantity].test(own.join('')));
  const boom = BOOM.test(words.at(-1) ?? '') && named(words.slice(0, -1)) ? words.at(-1) : undefined;
  const quantity = named(boom ? words.slice(0, -1) : words);
  const height = stated.height ?? (/anem|vane/.test(words.join()) ? undefined : stated.number);
  if ((quantity === 'east' || quantity === 'north') && (stated.number ?? 0) > HIGHEST_BARE_COMPONENT) return undefined;
  const bearing = boom?.slice(0, boom.length > 2 ? 1 : 2).toUpperCase();
  return quantity && { index, title, quantity, ...stated, height, boom: bearing };
}

/** The column with the title that the user gave, with whatever height and unit that title states. */
export function namedColumn(table: Table, title: string, quantity: Quantity): Column {
  const index = indexOfTitle(table, title);
  return { ...(columnOf(title, index) ?? readTitle(title.slice(0, LONGEST_TITLE))), index, title, quantity };
}

export function indexOfTitle(table: Table, title: string): number {
  const index = table.titles.indexOf(title);
  if (index < 0) throw table.error(table.header, `there is no column ${quote(title)}. ${suggest(title, table.titles)}`);
  return index;
}

/** A column without a unit is in m/s, or in degrees. */
export function unitIn(table: Table, { title, quantity, unit }: Column): { name: string; factor: number } {
  const measure = quantity === 'direction' ? 'direction' : 'speed';
  const found = unitOf(measure, unit || unitNames(measure)[0]);
  if (found) return found;
  const cause = `the column ${quote(title)} has the unknown unit ${quote(unit ?? '')}`;
  throw table.error(table.header, `${cause}; expected ${oneOf(unitNames(measure))}`);
}

/** In degrees, of a point of the compass such as NNE. NaN for any other text. */
export function bearingOf(point: string): number {
  const index = COMPASS.indexOf(point.toUpperCase());
  return index < 0 ? NaN : 22.5 * index;
}

/** In metres, from text such as "80m" or "at 100 ft". */
export function heightIn(text: string): number | undefined {
  const [, value, unit] = HEIGHT.exec(text) ?? [];
  const factor = unitOf('length', unit ?? '')?.factor;
  return factor && Number((factor * Number(value.replace(',', '.'))).toFixed(3));
}

function readTitle(title: string): Pick<Column, 'height' | 'number' | 'unit' | 'isTowards'> & { words: string[] } {
  let unit: string | undefined;
  let rest = title.replace(BRACKETS, (_, inside: string) => {
    const isUnit =
      isKnownUnit(inside) || !(HEIGHT.test(inside) || /^\s*(from|to|towards|mean|avg|max|min|std)\s*$/i.test(inside));
    if (isUnit) unit = inside.trim();
    return isUnit ? ' ' : ` ${inside} `;
  });
  rest = rest.replace(SLASHED_UNIT, (found) => {
    unit ??= found.replace(/_(?=[sh]$)/i, '/');
    return ' ';
  });
  const bare = rest.replace(HEIGHT, ' ').replace(/^ch\d+[_ ]|\d+[ _-]?min(?:ute)?(?![a-z])|_(S|D1)_WVT$/gi, ' ');
  const parted = bare.replace(/([a-z])(?=[A-Z])/g, '$1 ').toLowerCase();
  const words = parted.split(/[\s\d_#@.,:-]+/).filter((word) => word && !FILLER.test(word));
  return {
    words: words.filter((word) => !isKnownUnit(word)),
    height: heightIn(rest),
    number: (bare.match(/\d+(\.\d+)?/g) ?? []).map(Number).find((each) => each >= LOWEST_BARE_HEIGHT),
    unit: words.find(isKnownUnit) ?? (words[0] === 'sknt' ? 'knots' : unit),
    isTowards: words.some((word) => /^(to|towards)$/.test(word)),
  };
}

export function isKnownUnit(text: string): boolean {
  return Boolean(unitOf('speed', text) ?? unitOf('direction', text));
}
