import type { Rating } from '../../turbine.js';

/** Speeds in m/s, rising. */
export interface Curve {
  readonly speeds: readonly number[];
  readonly values: readonly number[];
}

/** What a file says of a turbine. */
export interface TurbineData {
  readonly name?: string;
  readonly diameter?: number;
  readonly hubHeight?: number;
  /** In kW. */
  readonly power: Curve | Rating;
  readonly thrust: Curve;
  /** The thrust coefficient of a rotor that stands still. */
  readonly idleThrust?: number;
  readonly notes: readonly string[];
}

export const AIR_DENSITY = 1.225;

/** In kW: what the wind carries through the rotor. */
export function powerInWind(speed: number, diameter: number): number {
  return (0.5 * AIR_DENSITY * (Math.PI / 4) * diameter ** 2 * speed ** 3) / 1000;
}

/** The largest share of the wind's power that the curve takes. Light winds are left out, as rounding rules there. */
export function peakEfficiency({ speeds, values }: Curve, diameter: number): number {
  return speeds.reduce(
    (most, speed, k) => (speed >= 5 ? Math.max(most, values[k] / powerInWind(speed, diameter)) : most),
    0,
  );
}
