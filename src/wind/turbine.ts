export interface Turbine {
  readonly name: string;
  /** In metres, as is the hub height. */
  readonly diameter: number;
  readonly hubHeight: number;
  /** In kW, at a speed in m/s. */
  power(speed: number): number;
  thrustCoefficient(speed: number): number;
  /** The power is exported as a rating, or as a curve through these speeds. The thrust curve has its own speeds. */
  readonly powerForm: Rating | readonly number[];
  readonly thrustSpeeds: readonly number[];
}

/** A turbine without a power curve. The power is in kW. */
export type Rating = Readonly<Record<'ratedPower' | 'cutIn' | 'ratedSpeed' | 'cutOut', number>>;

/** The thrust coefficient of most turbines below their rated speed. */
export const DEFAULT_THRUST = 0.8;
/** The thrust coefficient of every turbine of IEA Wind Task 37's cases, at every speed. */
export const IEA37_THRUST = 8 / 9;
const IEA37_RATING: Rating = { ratedPower: 3350, cutIn: 4, ratedSpeed: 9.8, cutOut: 25 };

/** Idealised from their rated figures. A file gives a turbine's real curves. */
export const TURBINES = {
  // The IEA 15 MW reference turbine: Gaertner et al. 2020.
  'iea-15mw': idealised({ name: 'iea-15mw', diameter: 240, hubHeight: 150 }, 15_000, 10.6),
  // The NREL 5 MW reference turbine: Jonkman et al. 2009.
  'nrel-5mw': idealised({ name: 'nrel-5mw', diameter: 126, hubHeight: 90 }, 5000, 11.4),
  // Exactly as in case study 1 of IEA Wind Task 37.
  iea37: {
    name: 'iea37',
    diameter: 130,
    hubHeight: 110,
    power: cubicPower(IEA37_RATING),
    thrustCoefficient: () => IEA37_THRUST,
    powerForm: IEA37_RATING,
    thrustSpeeds: [0, 100],
  },
} satisfies Record<string, Turbine>;

/** The form of IEA Wind Task 37 and of windIO. */
export function cubicPower({ ratedPower, cutIn, ratedSpeed, cutOut }: Rating): (speed: number) => number {
  return (speed) => {
    const share = Math.min(1, (speed - cutIn) / (ratedSpeed - cutIn));
    return speed < cutIn || speed >= cutOut ? 0 : ratedPower * share * share * share;
  };
}

/** Straight lines between the points. */
export function curveThrough(
  speeds: readonly number[],
  values: readonly number[],
  outside = 0,
): (speed: number) => number {
  return (speed) => {
    if (!(speed >= speeds[0] && speed <= speeds[speeds.length - 1])) return outside;
    let low = 0;
    let high = speeds.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (speeds[middle] <= speed) low = middle;
      else high = middle;
    }
    return values[low] + ((values[high] - values[low]) * (speed - speeds[low])) / (speeds[high] - speeds[low] || 1);
  };
}

/** Power grows with the cube of the speed up to its rating, and from there the thrust coefficient falls with it. */
function idealised(
  size: Pick<Turbine, 'name' | 'diameter' | 'hubHeight'>,
  ratedPower: number,
  ratedSpeed: number,
): Turbine {
  const isTurning = (speed: number): boolean => speed >= 3 && speed <= 25;
  const cube = (value: number): number => value * value * value;
  const tenths = Array.from({ length: 221 }, (_, k) => (30 + k) / 10);
  return {
    ...size,
    power: (speed) => (isTurning(speed) ? ratedPower * Math.min(1, cube(speed / ratedSpeed)) : 0),
    thrustCoefficient: (speed) => (isTurning(speed) ? DEFAULT_THRUST * Math.min(1, cube(ratedSpeed / speed)) : 0),
    powerForm: [...tenths.filter((speed) => speed <= ratedSpeed), 25],
    thrustSpeeds: [3, ...tenths.filter((speed) => speed >= ratedSpeed)],
  };
}
