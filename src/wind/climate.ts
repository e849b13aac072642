import type { Random } from '../base/random.js';
import { calmShareOf, hasDirection, isCalm, totalWeightOf, type Reading, type Wind } from './record.js';
import { fitWeibull, momentOf, speedAtShare, withMean, type Weibull } from './weibull.js';

/** A site's wind, as equal sectors of which the first is centred on north. */
export interface Climate {
  /** In metres, if known. */
  readonly height?: number;
  /** The share of the time without wind, if there is any. The sectors describe the rest. */
  readonly calm?: number;
  readonly sectors: readonly Sector[];
}

export interface Sector extends Weibull {
  /** Its centre: where the wind comes from, in degrees clockwise from north. */
  readonly direction: number;
  readonly frequency: number;
}

const DEFAULT_SECTORS = 12;
const MAX_KEPT_SECTORS = 36;

/** A coarse table keeps its own sectors unless `count` is given. Variable wind is shared out as the rest is. */
export function fitClimate(wind: Pick<Wind, 'kind' | 'height' | 'readings'>, count?: number): Climate {
  const { kind, height, readings } = wind;
  // A sector without wind still shows how wide the others are.
  const step =
    kind === 'series' ? 0 : directionStepOf(readings.filter((each) => hasDirection(each) || each.weight === 0));
  const own = step > 0 && step <= 90 && step >= 360 / MAX_KEPT_SECTORS ? Math.round(360 / step) : DEFAULT_SECTORS;
  const sums = Array.from({ length: count ?? own }, () => ({ weight: 0, speed: 0, cube: 0 }));
  const add = (reading: Reading, shares: Iterable<[number, number]>): void => {
    for (const [sector, share] of shares) {
      const weight = share * reading.weight;
      sums[sector].weight += weight;
      sums[sector].speed += weight * reading.speed;
      sums[sector].cube += weight * meanCubeOf(reading);
    }
  };
  const directed = readings.filter(hasDirection);
  for (const reading of directed) add(reading, sectorsUnder(reading.direction, step, sums.length));
  const directedWeight = totalWeightOf(directed);
  const frequencies = sums.map(({ weight }) => (directedWeight > 0 ? weight / directedWeight : 1 / sums.length));
  for (const reading of readings) if (!hasDirection(reading) && !isCalm(reading)) add(reading, frequencies.entries());
  const sectors = sums.map(({ weight, speed, cube }, sector) => ({
    direction: (360 * sector) / sums.length,
    frequency: frequencies[sector],
    ...(speed > 0 ? fitWeibull(speed / weight, cube / weight) : { scale: 0, shape: 2 }),
  }));
  return { height, calm: calmShareOf(readings) || undefined, sectors };
}

export function dominantDirectionOf({ sectors }: Climate): number {
  return sectors.reduce((most, sector) => (sector.frequency > most.frequency ? sector : most)).direction;
}

/** One wind scenario: a direction anywhere in a sector that is drawn by its frequency, and a speed of that sector. */
export function drawWind({ sectors }: Climate, random: Random): { direction: number; speed: number } {
  let remaining = random.next() * sectors.reduce((sum, { frequency }) => sum + frequency, 0);
  const drawn = sectors.find(({ frequency }) => {
    remaining -= frequency;
    return remaining < 0;
  });
  const sector = drawn ?? sectors[0];
  return {
    direction: sector.direction + ((random.next() - 0.5) * 360) / sectors.length,
    speed: speedAtShare(sector, random.next()),
  };
}

/** The width of a table's bins; 0 if it has one direction. */
function directionStepOf(readings: readonly Reading[]): number {
  const directions = [...new Set(readings.map(({ direction }) => direction % 360))]
    .filter((each) => each >= 0)
    .sort((a, b) => a - b);
  const steps = directions.map((direction, k) => (directions[k + 1] ?? directions[0] + 360) - direction);
  return steps.reduce((least, step) => Math.min(least, step), 360) % 360;
}

/** The sectors that a bin of this width overlaps, with its share in each. A reading on a border counts half in both. */
function sectorsUnder(direction: number, width: number, count: number): [sector: number, share: number][] {
  const centre = (direction * count) / 360 + 0.5;
  const reach = (width * count) / 720 || 2 ** -30;
  const shares: [number, number][] = [];
  for (let sector = Math.floor(centre - reach); sector < centre + reach; sector++) {
    const overlap = Math.min(sector + 1, centre + reach) - Math.max(sector, centre - reach);
    shares.push([(sector + count) % count, overlap / (2 * reach)]);
  }
  return shares;
}

function meanCubeOf({ speed, shape }: Reading): number {
  return shape === undefined ? speed ** 3 : momentOf(withMean(speed, shape), 3);
}
