import { errorAt, InputError } from '../base/input-error.js';

/** A part of a record: one observation of a series, one cell of a table, or one fitted sector. */
export interface Reading {
  /** Where the wind comes from, in degrees clockwise from north. */
  readonly direction: number;
  readonly weight: number;
  /** In m/s. The mean, for a sector. */
  readonly speed: number;
  /** The Weibull shape of a sector's speeds. */
  readonly shape?: number;
}

/** What one file says of the wind at one height. */
export interface WindRecord {
  readonly file: string;
  readonly format: string;
  readonly kind: 'series' | 'table' | 'sectors';
  /** In metres, if the file or the user says. */
  readonly height?: number;
  /** Whether the wind is known not to be that at hub height, so that its height must be given. */
  readonly isNearSurface?: boolean;
  readonly readings: readonly Reading[];
  /** The rows that lack a speed or a direction. */
  readonly dropped: number;
}

/** The exponent of the power law over open sea. Over land it is nearer 0.14. */
export const DEFAULT_SHEAR = 0.11;

export function meanSpeedOf(readings: readonly Reading[]): number {
  return readings.reduce((sum, { weight, speed }) => sum + weight * speed, 0) / totalWeightOf(readings);
}

export function totalWeightOf(readings: readonly Reading[]): number {
  return readings.reduce((sum, { weight }) => sum + weight, 0);
}

/** Scales the speeds by the power law. A record that states no height is taken to be at hub height already. */
export function atHubHeight(record: WindRecord, hubHeight: number, shear: number = DEFAULT_SHEAR): WindRecord {
  if (record.height === undefined && record.isNearSurface)
    throw errorAt(record, 'the file does not say how high the anemometer is; give its height with --height');
  const factor = (hubHeight / (record.height ?? hubHeight)) ** shear;
  return {
    ...record,
    height: hubHeight,
    readings: record.readings.map((reading) => ({ ...reading, speed: factor * reading.speed })),
  };
}

/** Several years of one site as one record. Every observation counts the same, and so does every table. */
export function joinRecords(records: readonly WindRecord[]): Omit<WindRecord, 'file' | 'format'> {
  const [first] = records;
  for (const { file, kind, height } of records) {
    if (kind !== first.kind)
      throw new InputError(
        `${first.file} holds a ${KINDS[first.kind]} and ${file} a ${KINDS[kind]}; they cannot be weighed together`,
      );
    if (height !== first.height) {
      const [ours, theirs] = [first.height, height].map((metres) =>
        metres === undefined ? 'an unknown height' : `${metres} m`,
      );
      throw new InputError(
        `${first.file} is at ${ours} and ${file} at ${theirs}; give --hub-height to bring them to one`,
      );
    }
  }
  const readings = records.flatMap(({ readings: own, kind }) => {
    const total = kind === 'series' ? 1 : totalWeightOf(own);
    return own.map((reading) => ({ ...reading, weight: reading.weight / total }));
  });
  return {
    kind: first.kind,
    height: first.height,
    readings,
    dropped: records.reduce((sum, { dropped }) => sum + dropped, 0),
  };
}

const KINDS = { series: 'time series', table: 'table of frequencies', sectors: 'fitted rose' };
