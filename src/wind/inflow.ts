import { byKey } from '../base/group.js';
import { fitClimate, type Climate } from './climate.js';
import { hasDirection, isCalm, meanSpeedOf, totalWeightOf, type Reading, type Wind } from './record.js';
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
  /** Whether a record lists these directions, so that it can also be valued as it stands. */
  readonly isListed: boolean;
}

/** In degrees: how a fitted climate is cut when its directions are not to be spread any finer. */
const FITTED_STEP = 2.5;
const SPEED_STEP = 0.5;
const HIGHEST_SPEED = 40;
const LONG_SERIES_READINGS = 1000;
/** In m/s and degrees: the cells in which a series' readings are gathered, and the coarsest step of a vane. */
const CELL = { speed: 0.2, direction: 1 };
const COARSEST_VANE = 45;
/** A direction is odd if it comes up this many times less often than the average one. */
const RARE = 4;

/** A table and a list of Weibull sectors keep their own bins, and a long series its readings, unless `sectors` is given. */
export function roseOf(wind: Pick<Wind, 'kind' | 'readings'>, sectors?: number): Rose {
  if (wind.kind === 'table') return { petals: listed(wind.readings), isListed: true };
  if (sectors === undefined && isLongSeries(wind)) return { petals: unfitted(wind.readings), isListed: true };
  const own = wind.kind === 'sectors' && sectors === undefined ? listed(wind.readings) : [];
  return { petals: own[0]?.width > 0 ? own : fitted(fitClimate(wind, sectors)), isListed: false };
}

/** A short series has too few readings in each direction, so a Weibull fit describes it better. */
export function isLongSeries({ kind, readings }: Pick<Wind, 'kind' | 'readings'>): boolean {
  return kind === 'series' && readings.length >= LONG_SERIES_READINGS;
}

/** The same wind on a plane on which true north has this bearing. */
export function turned(rose: Rose, north: number): Rose {
  return { ...rose, petals: rose.petals.map((petal) => ({ ...petal, direction: petal.direction + north })) };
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
  const keyOf = ({ direction }: Reading): number => (Math.round(1e9 * direction) % 360e9) / 1e9;
  const groups = [...byKey(directed, keyOf)].sort(([a], [b]) => a - b);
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

/** Each direction stands for the step in which the vane reports, as many round to 10° or to points of the compass. */
function unfitted(readings: readonly Reading[]): Petal[] {
  // Halves of a degree keep the 16 points of the compass where they are.
  const inHalves = (direction: number): number => (Math.round(2 * direction) / 2) % 360;
  const groups = [...byKey(readings.filter(hasDirection), ({ direction }) => inHalves(direction))];
  // A few odd directions among rounded ones do not tell the step.
  const usual = groups
    .filter(([, own]) => own.length > readings.length / groups.length / RARE)
    .map(([direction]) => direction);
  const gaps = usual.sort((a, b) => a - b).map((direction, k) => (usual[k + 1] ?? usual[0] + 360) - direction);
  const step = Math.min(COARSEST_VANE, gaps.sort((a, b) => a - b)[(gaps.length - 1) >> 1]);
  const [width, rounded] = step > CELL.direction ? [step, inHalves] : [CELL.direction, Math.round];
  const cells = byKey(readings, ({ direction, speed }) => `${rounded(direction)} ${Math.ceil(speed / CELL.speed)}`);
  const gathered = [...cells.values()].map((cell) => ({
    direction: rounded(cell[0].direction),
    speed: meanSpeedOf(cell),
    weight: totalWeightOf(cell),
  }));
  return listed(gathered).map((petal) => ({ ...petal, width: usual.length > 1 ? width : CELL.direction }));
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
