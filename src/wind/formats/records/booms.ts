import { counted } from '../../../base/counted.js';
import { quote } from '../../../base/input-error.js';
import { meanOf } from '../../../base/mean.js';
import type { Sheet } from '../sheet.js';
import { bearingOf, type Column } from './columns.js';
import { speedsIn } from './values.js';

/** In degrees, to either side of the wind that blows from the mast along the boom. */
const SHADOW = 30;
/** A cup that reads less than this share of another at its height, in a wind of this many m/s, is iced or broken. */
const STALLED = { share: 0.5, from: 3 };

/** One speed from the anemometers at one height: the mean of those that work and are not behind the mast. */
export function mergeBooms(sheet: Sheet, columns: readonly Column[], directions: readonly number[]): number[] {
  const all = columns.map((column) => speedsIn(sheet, column));
  if (columns.length === 1) return all[0];
  const bearings = columns.map(({ boom = '' }) => bearingOf(boom));
  let stalled = 0;
  const speeds = directions.map((direction, line) => {
    const read = all
      .map((values, k) => ({ speed: values[line], bearing: bearings[k] }))
      .filter(({ speed }) => speed >= 0);
    const most = Math.max(...read.map(({ speed }) => speed));
    const working = read.filter(({ speed }) => most < STALLED.from || speed >= STALLED.share * most);
    if (working.length < read.length) stalled++;
    const clear = working.filter(({ bearing }) => !(Math.abs(((direction - bearing + 360) % 360) - 180) <= SHADOW));
    const used = clear.length > 0 ? clear : working;
    return meanOf(used.map(({ speed }) => speed));
  });
  const shadow = bearings.some((bearing) => bearing >= 0) ? `, but for one within ${SHADOW}° of the mast's shadow` : '';
  const titles = columns.map(({ title }) => quote(title)).join(' and ');
  sheet.notes.push(`${titles} are averaged${shadow}; --speed-column takes one alone`);
  if (stalled > 0)
    sheet.notes.push(`on ${counted(stalled, 'line')} one of them read under half of another, and was left out`);
  return speeds;
}
