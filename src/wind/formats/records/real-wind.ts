import { quote } from '../../../base/input-error.js';
import { hasDirection, meanSpeedOf, type Reading } from '../../record.js';
import type { Column } from './columns.js';

/** Fewer readings may be a few winds that were chosen for a test. */
const FEWEST_READINGS = 24;
const FEWEST_DIRECTIONS = 4;
/** In m/s. The windiest farms have a mean of about 13, few weather stations pass 9, and no place on Earth has one of 25. */
const HIGHEST_MEAN = { ofStations: 9, ofFarms: 16, onEarth: 25 };
/** Read as degrees, directions in tens, radians or sector numbers stay this near to north. No real wind does. */
const NEAR_NORTH = { degrees: 36, share: 0.9 };

/** Refuses a wind that no site has, as its unit is then another. A unit that a table's column states is believed. */
export function assertRealWind(
  readings: readonly Reading[],
  error: (cause: string) => Error,
  columns?: { speed: Column; direction?: Column; isStation?: boolean },
): void {
  const isLong = readings.length >= FEWEST_READINGS;
  const { speed, direction, isStation } = columns ?? {};
  const turn = direction?.isTowards ? 180 : 0;
  const directions = readings.filter(hasDirection).map((each) => (each.direction + turn) % 360);
  const near = directions.filter((angle) => angle <= NEAR_NORTH.degrees || angle >= 360 - Math.PI - 0.01);
  const isNorth =
    near.length > NEAR_NORTH.share * directions.length && new Set(near).size >= (isLong ? 2 : FEWEST_DIRECTIONS);
  if (isNorth && (!columns || (direction && !direction.unit))) {
    const advice = direction ? `give the unit of ${quote(direction.title)} with --direction-unit` : 'check their unit';
    throw error(`the directions hardly pass 36, as if in tens, radians or sectors; ${advice}, and check the speed's`);
  }
  const mean = meanSpeedOf(readings);
  const usual = isStation ? HIGHEST_MEAN.ofStations : HIGHEST_MEAN.ofFarms;
  if (!speed?.unit && mean > (isLong ? usual : HIGHEST_MEAN.onEarth)) {
    const advice = speed ? `give the unit of ${quote(speed.title)} with --speed-unit` : 'check the unit';
    throw error(`the mean speed of ${mean.toFixed(1)} is too high for m/s; ${advice}`);
  }
}
