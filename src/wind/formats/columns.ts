import type { Table } from '../../base/files/table.js';
import { quote, suggest } from '../../base/input-error.js';

export type Quantity = 'speed' | 'direction' | 'frequency';

export interface Column {
  readonly index: number;
  readonly title: string;
  readonly quantity: Quantity;
  readonly height?: number;
  readonly unit?: string;
}

const NAMES: Readonly<Record<Quantity, RegExp>> = {
  speed: /^((wind)?(speed|spd|velocity|vel)s?|ws|wspd|sknt)$/,
  direction: /^((wind)?(direction|dir)s?(from)?|wd|wdir|drct)$/,
  frequency: /^(freq(val|uency)?|prob(ability)?)$/,
};
const LONGEST_TITLE = 200;
const FILLER = /^(at|mean|avg|average)$/;

/** What a value is multiplied by to give m/s, or degrees. */
const UNITS: Readonly<Record<'speed' | 'direction', readonly (readonly [RegExp, number])[]>> = {
  speed: [
    [/^(m\/s|ms|mps|ms\^?-1|m\/sec)$/, 1],
    [/^(km\/h|kmh|kph)$/, 1 / 3.6],
    [/^(knots?|kn|kts?)$/, 1852 / 3600],
    [/^mph$/, 0.44704],
    [/^ft\/s$/, 0.3048],
  ],
  direction: [
    [/^(deg(ree)?s?t?|°t?|degn)$/, 1],
    [/^rad(ian)?s?$/, 180 / Math.PI],
  ],
};

/** Reads a title such as "wind speed at 100m (m/s)", "ws_80" or "Speed [knots]". */
export function columnOf(title: string, index: number): Column | undefined {
  if (title.length > LONGEST_TITLE) return undefined;
  let height: number | undefined;
  let unit: string | undefined;
  const rest = title
    .toLowerCase()
    .replace(/[([]([^()[\]]*)[)\]]/g, (_, inside: string) => {
      if (/^\s*\d+(\.\d+)?\s*m\s*$/.test(inside)) return ` ${inside} `;
      unit = inside.replace(/\s/g, '');
      return ' ';
    })
    .replace(/(\d+(?:\.\d+)?)\s*m?(?![a-z/\d])/, (_, metres: string) => {
      height = Number(metres);
      return ' ';
    });
  const words = rest.split(/[\s_#@.,-]+/).filter((word) => word && !FILLER.test(word));
  const named = (count: number): Quantity | undefined =>
    (Object.keys(NAMES) as Quantity[]).find((quantity) => NAMES[quantity].test(words.slice(0, count).join('')));
  const last = words.at(-1) ?? '';
  const isUnit = Object.values(UNITS).some((units) => units.some(([spelling]) => spelling.test(last)));
  const quantity = named(words.length - Number(isUnit));
  if (isUnit) unit = last;
  else if (words[0] === 'sknt') unit = 'knots';
  return quantity && { index, title, quantity, height, unit };
}

/** The column with the title that the user gave, whatever that title is. */
export function namedColumn(table: Table, title: string, quantity: Quantity): Column {
  const { cells } = table.header;
  const index = cells.indexOf(title);
  if (index < 0) throw table.error(table.header, `there is no column ${quote(title)}. ${suggest(title, cells)}`);
  const lent = columnOf(`${quantity} ${/[([][^()[\]]*[)\]]/.exec(title)?.[0] ?? ''}`, index);
  return { ...(columnOf(title, index) ?? lent), index, title, quantity };
}

/** A column without a unit is in m/s, or in degrees. */
export function factorOf(table: Table, { title, quantity, unit }: Column): number {
  if (!unit || quantity === 'frequency') return 1;
  const factor = UNITS[quantity].find(([spelling]) => spelling.test(unit.toLowerCase()))?.[1];
  if (factor !== undefined) return factor;
  const known = quantity === 'speed' ? 'm/s, km/h, knots, mph or ft/s' : 'deg or rad';
  throw table.error(table.header, `the column ${quote(title)} has the unknown unit ${quote(unit)}; expected ${known}`);
}
