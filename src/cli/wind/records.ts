import type { RecordChoices } from '../../wind/formats/records/choices.js';
import { calmShareOf, meanSpeedOf, shearOf, type Wind, type WindRecord } from '../../wind/record.js';

export interface RecordFlags extends RecordChoices {
  readonly sectors?: number;
  readonly json?: boolean;
}

export interface RecordSummary {
  readonly file: string;
  readonly format: string;
  readonly height: number | null;
  readonly valid: number;
  readonly dropped: number;
  readonly meanSpeed: number;
}

/** The number of readings, or of sectors. The calms of a fitted rose have a negative direction, and are no sector. */
export function validIn({ kind, readings }: Wind): number {
  return readings.filter(({ direction }) => kind !== 'sectors' || direction >= 0).length;
}

export function summaryOf(record: WindRecord): RecordSummary {
  const { file, format, height, readings, dropped } = record;
  return { file, format, height: height ?? null, valid: validIn(record), dropped, meanSpeed: meanSpeedOf(readings) };
}

export function describeRecord(record: WindRecord, { hubHeight, shear }: RecordChoices): string {
  const { file, format, height, valid, dropped, meanSpeed } = summaryOf(record);
  const counts = record.kind === 'sectors' ? `${valid} sectors` : `${valid} valid, ${dropped} dropped as missing`;
  const assumed = hubHeight ? ', taken to be at hub height' : '';
  const scaled =
    hubHeight && hubHeight !== height ? `, scaled to ${hubHeight} m with shear ${shearOf(record, shear)}` : '';
  const where = height === null ? assumed : ` at ${height} m${scaled}`;
  return `${file}: ${format}, ${counts}, mean ${meanSpeed.toFixed(2)} m/s${where}${describeCalm(calmShareOf(record.readings), ', ')}`;
}

export function describeCalm(share: number, lead: string): string {
  return share > 0 ? `${lead}${Number((100 * share).toPrecision(share < 0.1 ? 2 : 3))}% calm` : '';
}
