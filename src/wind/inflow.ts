import { byKey } from '../base/group.js';
import { fitClimate, type Climate } from './climate.js';
import { totalWeightOf, type Reading, type WindRecord } from './record.js';
import { shareBelow } from './weibull.js';

/** The wind from one direction. Over all directions, the probabilities add up to 1. */
export interface Inflow {
  readonly direction: number;
  readonly speeds: readonly { readonly speed: number; readonly probability: number }[];
}

/** With directions further apart, a layout could hide its turbines between them. */
const WIDEST_STEP = 2.5;
const SPEED_STEP = 0.5;
const HIGHEST_SPEED = 40;

/** A table is used as it stands. Anything else is fitted, and then cut into fine bins. */
export function inflowsOf(wind: Pick<WindRecord, 'kind' | 'height' | 'readings'>, sectors?: number): Inflow[] {
  return wind.kind === 'table' ? asListed(wind.readings) : inBins(fitClimate(wind, sectors));
}

function asListed(readings: readonly Reading[]): Inflow[] {
  const total = totalWeightOf(readings);
  const blowing = readings.filter(({ weight }) => weight > 0);
  return [...byKey(blowing, ({ direction }) => direction % 360)].map(([direction, own]) => ({
    direction,
    speeds: own.map(({ speed, weight }) => ({ speed, probability: weight / total })),
  }));
}

function inBins({ sectors }: Climate): Inflow[] {
  const width = 360 / sectors.length;
  const parts = Math.ceil(width / WIDEST_STEP);
  return sectors.flatMap((sector) => {
    const speeds = Array.from({ length: HIGHEST_SPEED / SPEED_STEP }, (_, bin) => {
      const share = shareBelow(sector, (bin + 1) * SPEED_STEP) - shareBelow(sector, bin * SPEED_STEP);
      return { speed: (bin + 0.5) * SPEED_STEP, probability: (share * sector.frequency) / parts };
    }).filter(({ probability }) => probability > 1e-12);
    if (speeds.length === 0) return [];
    return Array.from({ length: parts }, (_, part) => ({
      direction: sector.direction + width * ((part + 0.5) / parts - 0.5),
      speeds,
    }));
  });
}
