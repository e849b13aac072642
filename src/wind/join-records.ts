import { InputError } from '../base/input-error.js';
import { totalWeightOf, type Wind, type WindRecord } from './record.js';
import { shareOverlaps } from './timeline.js';

const KINDS = { series: 'time series', table: 'table of frequencies', sectors: 'fitted rose' };

/** Several years of one site as one record. Every hour of a series counts once, and every table counts the same. */
export function joinRecords(records: readonly WindRecord[]): Wind {
  refuseMismatches(records);
  const [{ kind, height }] = records;
  const dropped = records.reduce((sum, record) => sum + record.dropped, 0);
  if (kind === 'series') return { kind, height, dropped, ...joinSeries(records) };
  const readings = records.flatMap(({ readings: own }) => {
    const total = totalWeightOf(own);
    return own.map((reading) => ({ ...reading, weight: reading.weight / total }));
  });
  const notes = records.length > 1 ? ['each file counts the same, as none says how long a time it covers'] : [];
  return { kind, height, dropped, readings, notes };
}

function joinSeries(records: readonly WindRecord[]): Pick<Wind, 'readings' | 'notes'> {
  if (records.length === 1) return { readings: records[0].readings, notes: [] };
  const [dated, undated] = [true, false].map((isDated) =>
    records.find(({ readings }) => (readings[0].time !== undefined) === isDated),
  );
  if (!undated) return shareOverlaps(records.flatMap(({ readings }) => readings));
  const fix = 'add them, or let all lines count the same with --time-column none';
  if (dated) throw new InputError(`${dated.file} has dates and ${undated.file} has none; ${fix}`);
  const readings = records.flatMap(({ readings: own }) => {
    const factor = own.length / totalWeightOf(own);
    return own.map((reading) => ({ ...reading, weight: factor * reading.weight }));
  });
  return { readings, notes: ['without dates, the lines of all files count the same'] };
}

function refuseMismatches([first, ...others]: readonly WindRecord[]): void {
  const levelOf = ({ height }: Wind): string => (height === undefined ? 'an unknown height' : `${height} m`);
  for (const other of others) {
    const kinds = `${first.file} holds a ${KINDS[first.kind]} and ${other.file} a ${KINDS[other.kind]}`;
    if (other.kind !== first.kind) throw new InputError(`${kinds}; they cannot be weighed together`);
    const heights = `${first.file} is at ${levelOf(first)} and ${other.file} at ${levelOf(other)}`;
    if (other.height !== first.height) throw new InputError(`${heights}; give --hub-height to bring them to one`);
  }
}
