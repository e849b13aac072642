import { basename } from 'node:path';
import { assertOutputs, writeAtomically } from '../../base/files/atomic-write.js';
import { formatTable } from '../../evaluation/report/tables.js';
import { dominantDirectionOf, fitClimate } from '../../wind/climate.js';
import { formatClimate } from '../../wind/formats/climate-file.js';
import { readWind } from '../../wind/formats/records/record-file.js';
import { includedFiles } from '../../wind/formats/yaml-node.js';
import { meanSpeedOf, shearOf } from '../../wind/record.js';
import { Notes } from './inputs.js';
import { describeCalm, describeRecord, summaryOf, validIn, type RecordFlags } from './records.js';

export interface FitFlags extends RecordFlags {
  readonly out?: string;
}

export function fitCommand(files: readonly string[], flags: FitFlags): void {
  const { records, wind } = readWind(files, flags);
  assertOutputs([flags.out], [...files, ...includedFiles]);
  const notes = new Notes();
  for (const record of records) notes.add(record.file, record.notes);
  notes.add(`${records.length} records`, wind.notes);
  const climate = fitClimate(wind, flags.sectors);
  const meanSpeed = meanSpeedOf(wind.readings);
  const dominantDirection = dominantDirectionOf(climate);
  const scaled = records.filter(({ height }) => (height ?? wind.height) !== wind.height);
  const shears = new Set(scaled.map((record) => shearOf(record, flags.shear)));
  const shear = shears.size === 1 ? [...shears][0] : undefined;
  const fit = { ...climate, shear, valid: validIn(wind), dropped: wind.dropped, meanSpeed, dominantDirection };
  if (flags.out !== undefined) {
    const sources = records.map((record) => ({ ...summaryOf(record), file: basename(record.file) }));
    writeAtomically(flags.out, formatClimate({ ...fit, records: sources }));
  }
  if (flags.json) {
    const defaults = { height: fit.height ?? null, calm: fit.calm ?? 0 };
    return console.log(JSON.stringify({ ...fit, ...defaults, records: records.map(summaryOf), notes: notes.all }));
  }
  const rows = climate.sectors.map(({ direction, frequency, scale, shape }) => [
    `${Number(direction.toFixed(2))}°`,
    `${(100 * frequency).toFixed(2)}%`,
    ...[scale, shape].map((value) => (scale > 0 ? value.toFixed(2) : '-')),
  ]);
  const height =
    wind.height === undefined ? '' : ` at ${wind.height} m${shear === undefined ? '' : `, scaled with shear ${shear}`}`;
  const calm = climate.calm ? `${describeCalm(climate.calm, '; ')}, which the table leaves out` : '';
  const paragraphs = [
    records.map((record) => describeRecord(record, flags)).join('\n'),
    formatTable({ header: ['from', 'frequency', 'Weibull A (m/s)', 'Weibull k'], wordColumns: 0, rows }),
    `Mean ${meanSpeed.toFixed(2)} m/s${height}; mostly from ${Number(dominantDirection.toFixed(2))}°${calm}.`,
  ];
  console.log(paragraphs.join('\n\n'));
}
