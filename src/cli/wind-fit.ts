import { basename } from 'node:path';
import { assertOutputs, writeAtomically } from '../base/files/atomic-write.js';
import { formatTable } from '../evaluation/report/tables.js';
import { dominantDirectionOf, fitClimate } from '../wind/climate.js';
import { formatClimate } from '../wind/formats/climate-file.js';
import { readWind, type WindChoices } from '../wind/formats/record-file.js';
import { meanSpeedOf, DEFAULT_SHEAR, type WindRecord } from '../wind/record.js';
import { EXIT } from './exit-codes.js';

export interface FitFlags extends WindChoices {
  readonly sectors?: number;
  readonly out?: string;
  readonly json?: boolean;
}

export function fitCommand(files: readonly string[], flags: FitFlags): number {
  assertOutputs([flags.out], files);
  const { records, wind } = readWind(files, flags);
  const climate = fitClimate(wind, flags.sectors);
  const meanSpeed = meanSpeedOf(wind.readings);
  const dominantDirection = dominantDirectionOf(climate);
  const shear = records.some(({ height }) => (height ?? wind.height) !== wind.height)
    ? (flags.shear ?? DEFAULT_SHEAR)
    : undefined;
  const fit = { ...climate, shear, valid: wind.readings.length, dropped: wind.dropped, meanSpeed, dominantDirection };
  if (flags.out !== undefined) {
    const sources = records.map((record) => ({ ...summaryOf(record), file: basename(record.file) }));
    writeAtomically(flags.out, formatClimate({ ...fit, records: sources }));
  }
  if (flags.json) console.log(JSON.stringify({ ...fit, height: fit.height ?? null, records: records.map(summaryOf) }));
  else {
    const rows = climate.sectors.map(({ direction, frequency, scale, shape }) => [
      `${Number(direction.toFixed(2))}°`,
      `${(100 * frequency).toFixed(2)}%`,
      ...[scale, shape].map((value) => (scale > 0 ? value.toFixed(2) : '-')),
    ]);
    const height =
      wind.height === undefined
        ? ''
        : ` at ${wind.height} m${shear === undefined ? '' : `, scaled with shear ${shear}`}`;
    console.log(records.map((record) => describeRecord(record, flags.hubHeight)).join('\n'));
    console.log(
      `\n${formatTable({ header: ['from', 'frequency', 'Weibull A (m/s)', 'Weibull k'], wordColumns: 0, rows })}`,
    );
    console.log(`\nMean ${meanSpeed.toFixed(2)} m/s${height}; mostly from ${Number(dominantDirection.toFixed(2))}°.`);
  }
  return EXIT.done;
}

export function describeRecord(record: WindRecord, hubHeight?: number): string {
  const { file, format, height, valid, dropped, meanSpeed } = summaryOf(record);
  const assumed = hubHeight ? ', taken to be at hub height' : '';
  const where = height === null ? assumed : ` at ${height} m`;
  const counts = `${valid} ${record.kind === 'sectors' ? 'sectors' : `valid, ${dropped} dropped as missing`}`;
  return `${file}: ${format}, ${counts}, mean ${meanSpeed.toFixed(2)} m/s${where}`;
}

function summaryOf({
  file,
  format,
  height,
  readings,
  dropped,
}: WindRecord): Record<'file' | 'format', string> &
  Record<'valid' | 'dropped' | 'meanSpeed', number> & { height: number | null } {
  return { file, format, height: height ?? null, valid: readings.length, dropped, meanSpeed: meanSpeedOf(readings) };
}
