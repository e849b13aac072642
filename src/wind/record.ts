import { errorAt } from '../base/input-error.js';
import { momentOf, type Weibull } from './weibull.js';

/** A part of a record: one observation of a series, one cell of a table, or one fitted sector. */
export interface Reading {
  /** Where the wind comes from, in degrees clockwise from north. NaN if it is calm or variable. */
  readonly direction: number;
  /** In a series with times, the hours that it stands for. */
  readonly weight: number;
  /** In m/s. The mean, for a sector. */
  readonly speed: number;
  /** The Weibull shape of a sector's speeds. */
  readonly shape?: number;
  /** When it starts, in seconds since 1970, if its file has dates. */
  readonly time?: number;
}

export interface Wind {
  readonly kind: 'series' | 'table' | 'sectors';
  /** In metres, if the file or the user says. */
  readonly height?: number;
  readonly readings: readonly Reading[];
  /** The rows that lack a speed or a direction. */
  readonly dropped: number;
  /** What was understood or assumed, and what was left out. Each is a sentence without its full stop. */
  readonly notes: readonly string[];
}

/** What one file says of the wind at one height. */
export interface WindRecord extends Wind {
  readonly file: string;
  readonly format: string;
  /** Why an unknown height cannot be taken for the hub's. */
  readonly heightDoubt?: string;
  /** The file's own exponent of the power law. */
  readonly shear?: number;
  /** Why the default exponent cannot stand in for a missing one. */
  readonly shearDoubt?: string;
}

/** The exponent of the power law over open sea. Over land it is nearer 0.14. */
const DEFAULT_SHEAR = 0.11;
/** In m/s. A vane does not turn in less, so loggers leave the direction out. */
export const CALM_SPEED = 0.5;

export function sectorReading(direction: number, weight: number, weibull: Weibull): Reading {
  return { direction, weight, speed: momentOf(weibull, 1), shape: weibull.shape };
}

/** One observation. It has no speed if it lacks a direction and is not calm. An infinite direction is a variable one. */
export function observedReading(speed: number, direction: number): Reading {
  const isUsable = !Number.isNaN(direction) || speed < CALM_SPEED;
  return { speed: isUsable ? speed : NaN, direction: Number.isFinite(direction) ? direction : NaN, weight: 1 };
}

export function calmReading(weight: number): Reading {
  return { direction: NaN, weight, speed: 0 };
}

/** Whatever direction is written beside no wind at all means nothing. */
export function isCalm({ speed, direction }: Reading): boolean {
  return speed === 0 || (Number.isNaN(direction) && speed < CALM_SPEED);
}

export function hasDirection({ speed, direction }: Reading): boolean {
  return speed > 0 && !Number.isNaN(direction);
}

export function calmShareOf(readings: readonly Reading[]): number {
  return totalWeightOf(readings.filter(isCalm)) / totalWeightOf(readings);
}

export function meanSpeedOf(readings: readonly Reading[]): number {
  return readings.reduce((sum, { weight, speed }) => sum + weight * speed, 0) / totalWeightOf(readings);
}

export function totalWeightOf(readings: readonly Reading[]): number {
  return readings.reduce((sum, { weight }) => sum + weight, 0);
}

/** The user's exponent, or else the file's, or else that of the open sea. */
export function shearOf(record: WindRecord, given?: number): number {
  return given ?? record.shear ?? DEFAULT_SHEAR;
}

/** Scales the speeds by the power law. A record that states no height is taken to be at hub height already. */
export function atHubHeight(record: WindRecord, hubHeight: number, shear?: number): WindRecord {
  if (record.height === undefined && record.heightDoubt)
    throw errorAt(record, `${record.heightDoubt}; give its height with --height`);
  if ((record.height ?? hubHeight) !== hubHeight && (shear ?? record.shear) === undefined && record.shearDoubt)
    throw errorAt(record, `${record.shearDoubt}; give its exponent with --shear`);
  const factor = (hubHeight / (record.height ?? hubHeight)) ** shearOf(record, shear);
  return {
    ...record,
    height: hubHeight,
    readings: record.readings.map((reading) => ({ ...reading, speed: factor * reading.speed })),
  };
}
