import { byKey } from '../base/group.js';
import { fitClimate, type Climate } from './climate.js';
import { hasDirection, isCalm, totalWeightOf, type Reading, type Wind } from './record.js';
import { shareBelow, withMean, type Weibull } from './weibull.js';

export interface SpeedBin {
  readonly speed: number;
  readonly probability: number;
}

/** The wind from one direction. Over all directions, the probabilities add up to 1 less the calms. */
export interface Inflow {
  readonly direction: number;
  readonly speeds: readonly SpeedBin[];
}

/** The wind from anywhere in a sector around its direction. A table's only direction has no width. */
export interface Petal extends Inflow {
  readonly width: number;
}

export interface Rose {
  readonly petals: readonly Petal[];
  /** Whether a table lists these directions, so that it can also be valued as it stands. */
  readonly isListed: boolean;
}

/** In degrees: how a fitted climate is cut when its directions are not to be spread any finer. */
const FITTED_STEP = 2.5;
const SPEED_STEP = 0.5;
const HIGHEST_SPEED = 40;
const FEWEST_UNFITTED = 1000;

/** A table and a list of Weibull sectors keep their own bins. A series is fitted first. */
export function roseOf(wind: Pick<Wind, 'kind' | 'readings'>, sectors?: number): Rose {
  const isListed = wind.kind === 'table';
  const own = isListed || (wind.kind === 'sectors' && sectors === undefined) ? listed(wind.readings) : [];
  return { petals: isListed || own[0]?.width > 0 ? own : fitted(fitClimate(wind, sectors)), isListed };
}

/** A series without a fit, to the nearest degree and tenth of a metre a second. A short one says too little. */
export function unfittedPetals({ kind, readings }: Pick<Wind, 'kind' | 'readings'>): Petal[] | undefined {
  if (kind !== 'series' || readings.length < FEWEST_UNFITTED) return undefined;
  const rounded = readings.map(({ direction, speed, weight }) => ({
    direction: Math.round(direction),
    speed: Math.round(10 * speed) / 10,
    weight,
  }));
  const cells = byKey(rounded, ({ direction, speed }) => `${direction} ${speed}`);
  return listed([...cells.values()].map((cell) => ({ ...cell[0], weight: totalWeightOf(cell) })));
}

/** A table's directions as they stand, or a fitted climate's at steps of 2.5°. */
export function exactInflows({ petals, isListed }: Rose): readonly Inflow[] {
  return isListed ? petals : spreadInflows(petals, FITTED_STEP);
}

/** Each sector in equal parts, none of them wider than the step. */
export function spreadInflows(petals: readonly Petal[], step: number): Inflow[] {
  return petals.flatMap(({ direction, width, speeds }) => {
    const parts = Math.max(1, Math.ceil(width / step - 1e-9));
    const shared = speeds.map(({ speed, probability }) => ({ speed, probability: probability / parts }));
    return Array.from({ length: parts }, (_, part) => ({
      direction: direction + width * ((part + 0.5) / parts - 0.5),
      speeds: shared,
    }));
  });
}

/** A sector is as wide as the gap to the nearer of its neighbours, so a table may leave out those without wind. */
function listed(readings: readonly Reading[]): Petal[] {
  const total = totalWeightOf(readings);
  const directed = readings.filter(
    (reading) => hasDirection(reading) || (reading.weight === 0 && reading.direction >= 0),
  );
  const variable = readings.filter((reading) => !hasDirection(reading) && !isCalm(reading));
  const directedWeight = totalWeightOf(directed);
  const groups = [...byKey(directed, ({ direction }) => (Math.round(1e9 * direction) % 360e9) / 1e9)].sort(
    ([a], [b]) => a - b,
  );
  const gapAfter = (k: number): number => (groups[(k + 1) % groups.length][0] - groups[k][0] + 360) % 360;
  const binsIn = (own: readonly Reading[], share: number): SpeedBin[] =>
    own.flatMap(({ speed, shape, weight }) => {
      const probability = (share * weight) / total;
      if (!(probability > 0)) return [];
      return shape === undefined ? { speed, probability } : binsOf(withMean(speed, shape), probability);
    });
  return groups
    .map(([direction, own], k) => ({
      direction,
      width: Math.min(gapAfter(k), gapAfter((k || groups.length) - 1)),
      speeds: [...binsIn(own, 1), ...binsIn(variable, totalWeightOf(own) / directedWeight)],
    }))
    .filter(({ speeds }) => speeds.length > 0);
}

function fitted({ sectors, calm = 0 }: Climate): Petal[] {
  const width = 360 / sectors.length;
  return sectors
    .map((sector) => ({ direction: sector.direction, width, speeds: binsOf(sector, (1 - calm) * sector.frequency) }))
    .filter(({ speeds }) => speeds.length > 0);
}

function binsOf(weibull: Weibull, frequency: number): SpeedBin[] {
  return Array.from({ length: HIGHEST_SPEED / SPEED_STEP }, (_, bin) => {
    const share = shareBelow(weibull, (bin + 1) * SPEED_STEP) - shareBelow(weibull, bin * SPEED_STEP);
    return { speed: (bin + 0.5) * SPEED_STEP, probability: share * frequency };
  }).filter(({ probability }) => probability > 1e-12);
}
