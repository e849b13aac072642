export interface Turbine {
  readonly name: string;
  /** In metres, as is the hub height. */
  readonly diameter: number;
  readonly hubHeight: number;
  /** In kW, at a speed in m/s. */
  power(speed: number): number;
  thrustCoefficient(speed: number): number;
}

/** That of most turbines below their rated speed. */
export const DEFAULT_THRUST = 0.8;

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
    power: (speed) => (speed < 4 || speed >= 25 ? 0 : 3350 * Math.min(1, ((speed - 4) / 5.8) ** 3)),
    thrustCoefficient: () => 8 / 9,
  },
} satisfies Record<string, Turbine>;

/** Straight lines between the points, and 0 outside them. */
export function curveThrough(speeds: readonly number[], values: readonly number[]): (speed: number) => number {
  return (speed) => {
    if (!(speed >= speeds[0] && speed <= speeds[speeds.length - 1])) return 0;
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
  return {
    ...size,
    power: (speed) => (isTurning(speed) ? ratedPower * Math.min(1, (speed / ratedSpeed) ** 3) : 0),
    thrustCoefficient: (speed) => (isTurning(speed) ? DEFAULT_THRUST * Math.min(1, (ratedSpeed / speed) ** 3) : 0),
  };
}
