import type { Random } from '../base/random.js';
import { totalWeightOf, type Reading, type WindRecord } from './record.js';
import { fitWeibull, momentOf, speedAtShare, type Weibull } from './weibull.js';

/** A site's wind, as equal sectors of which the first is centred on north. */
export interface Climate {
  /** In metres, if known. */
  readonly height?: number;
  readonly sectors: readonly Sector[];
}

export interface Sector extends Weibull {
  /** Its centre: where the wind comes from, in degrees clockwise from north. */
  readonly direction: number;
  readonly frequency: number;
}

type Wind = Pick<WindRecord, 'kind' | 'height' | 'readings'>;

const DEFAULT_SECTORS = 12;
const MAX_KEPT_SECTORS = 36;

/** A coarse table keeps its own sectors unless `count` is given. */
export function fitClimate({ kind, height, readings }: Wind, count?: number): Climate {
  const step = kind === 'series' ? 0 : directionStepOf(readings);
  const own = step > 0 && step <= 90 && step >= 360 / MAX_KEPT_SECTORS ? Math.round(360 / step) : DEFAULT_SECTORS;
  const sums = Array.from({ length: count ?? own }, () => ({ weight: 0, speed: 0, cube: 0 }));
  for (const reading of readings) {
    for (const [sector, share] of sectorsUnder(reading.direction, step, sums.length)) {
      const weight = share * reading.weight;
      sums[sector].weight += weight;
      sums[sector].speed += weight * reading.speed;
      sums[sector].cube += weight * meanCubeOf(reading);
    }
  }
  const total = totalWeightOf(readings);
  const sectors = sums.map(({ weight, speed, cube }, sector) => ({
    direction: (360 * sector) / sums.length,
    frequency: weight / total,
    ...(speed > 0 ? fitWeibull(speed / weight, cube / weight) : { scale: 0, shape: 2 }),
  }));
  return { height, sectors };
}

export function dominantDirectionOf({ sectors }: Climate): number {
  return sectors.reduce((most, sector) => (sector.frequency > most.frequency ? sector : most)).direction;
}

/** One wind scenario: a direction anywhere in a sector that is drawn by its frequency, and a speed of that sector. */
export function drawWind({ sectors }: Climate, random: Random): { direction: number; speed: number } {
  let remaining = random.next() * sectors.reduce((sum, { frequency }) => sum + frequency, 0);
  let [sector] = sectors;
  for (const candidate of sectors) {
    remaining -= candidate.frequency;
    if (remaining < 0) {
      sector = candidate;
      break;
    }
  }
  return {
    direction: sector.direction + ((random.next() - 0.5) * 360) / sectors.length,
    speed: speedAtShare(sector, random.next()),
  };
}

/** The width of a table's bins; 0 if it has one direction. */
function directionStepOf(readings: readonly Reading[]): number {
  const directions = [...new Set(readings.map(({ direction }) => direction % 360))].sort((a, b) => a - b);
  const steps = directions.map((direction, k) => (directions[k + 1] ?? directions[0] + 360) - direction);
  return steps.reduce((least, step) => Math.min(least, step)) % 360;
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
  return shape === undefined ? speed ** 3 : momentOf({ scale: speed / momentOf({ scale: 1, shape }, 1), shape }, 3);
}
