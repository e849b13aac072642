import { boxAround, distance } from '../../area.js';
import { couldBeDegrees, positionsIn, type Drawing } from './drawing.js';

/** No farm spans more degrees than this. */
const MOST_DEGREES = 2;

/** Of its points and corners, in its own coordinates. A circle's radius is in metres, so it has none. */
export function extentOf(drawing: Drawing): number {
  if (drawing.features.some(({ regions }) => regions.some(({ outline }) => 'radius' in outline))) return Infinity;
  const { low, high } = boxAround({ corners: positionsIn(drawing) });
  return distance(low, high);
}

export function looksLikeDegrees(drawing: Drawing): boolean {
  return extentOf(drawing) < MOST_DEGREES && positionsIn(drawing).every(couldBeDegrees);
}

/** For coordinates that are too close together to be metres. */
export function adviceOnUnits(drawing: Drawing): string {
  if (looksLikeDegrees(drawing))
    return 'The coordinates look like degrees: title the columns longitude and latitude, or add --crs lonlat. For kilometres, title them x_km and y_km.';
  const orDegrees = positionsIn(drawing).every(couldBeDegrees) ? ' For degrees, add --crs lonlat.' : '';
  return `The coordinates look like kilometres: title the columns x_km and y_km, or x_m and y_m if they are metres.${orDegrees}`;
}
