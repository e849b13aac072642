import { curveThrough, type Rating } from '../../turbine.js';

/** Speeds in m/s, rising. */
export interface Curve {
  readonly speeds: readonly number[];
  readonly values: readonly number[];
}

/** What the user says of a turbine. */
export interface TurbineChoices {
  readonly diameter?: number;
  readonly hubHeight?: number;
  /** Which table of a WAsP file to read, counted from 1. */
  readonly turbineTable?: number;
}

/** What a file says of a turbine. */
export interface TurbineData {
  readonly name?: string;
  readonly diameter?: number;
  readonly hubHeight?: number;
  /** In kW. */
  readonly power: Curve | Rating;
  readonly thrust: Curve;
  /** The speeds between which it runs, where a file gives them beside its curves. */
  readonly cutIn?: number;
  readonly cutOut?: number;
  /** The thrust coefficient of a rotor that stands still. */
  readonly idleThrust?: number;
  readonly notes: readonly string[];
}

export const AIR_DENSITY = 1.225;

/** In kW: what the wind carries through the rotor. */
export function powerInWind(speed: number, diameter: number): number {
  return (0.5 * AIR_DENSITY * (Math.PI / 4) * diameter ** 2 * speed ** 3) / 1000;
}

/** The largest share of the wind's power that the curve takes. Light winds are left out, where rounding matters. */
export function peakEfficiency({ speeds, values }: Curve, diameter: number): number {
  const shares = speeds.map((speed, k) => (speed >= 5 ? values[k] / powerInWind(speed, diameter) : 0));
  return shares.reduce((most, share) => Math.max(most, share), 0);
}

/** The part of a curve at which the turbine runs. */
export function clippedTo({ speeds, values }: Curve, least = 0, most = Infinity): Curve {
  const valueAt = curveThrough(speeds, values);
  const points = speeds
    .map((speed, k) => ({ speed, value: values[k] }))
    .filter(({ speed }) => speed >= least && speed <= most);
  if (speeds[0] < least && points.at(0)?.speed !== least) points.unshift({ speed: least, value: valueAt(least) });
  if (speeds[speeds.length - 1] > most && points.at(-1)?.speed !== most)
    points.push({ speed: most, value: valueAt(most) });
  return { speeds: points.map(({ speed }) => speed), values: points.map(({ value }) => value) };
}
