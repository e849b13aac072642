import { resolve } from 'node:path';
import { readTextFile } from '../../base/files/text-file.js';
import { errorAt } from '../../base/input-error.js';
import { atHubHeight, joinRecords, type WindRecord } from '../record.js';
import { parseClimate, recordOfClimate } from './climate-file.js';
import { recordFileOf } from './regions.js';
import { parseWindTable, type RecordChoices } from './wind-table.js';
import { parseWindIo } from './windio.js';

export interface WindChoices extends RecordChoices {
  readonly shear?: number;
}

/** Each file as it was measured, and all of them as one record, at hub height if that is given. */
export function readWind(
  names: readonly string[],
  choices: WindChoices,
): { records: WindRecord[]; wind: ReturnType<typeof joinRecords> } {
  const files = names.map(recordFileOf);
  const twice = files.find((file, k) => files.findIndex((other) => resolve(other) === resolve(file)) < k);
  if (twice !== undefined) throw errorAt({ file: twice }, 'is given twice');
  const { hubHeight, shear } = choices;
  const records = files.map((file) => readRecord(file, choices));
  return {
    records,
    wind: joinRecords(records.map((record) => (hubHeight ? atHubHeight(record, hubHeight, shear) : record))),
  };
}

/** The format is told from the content, as these files go by many extensions. */
export function readRecord(file: string, choices: RecordChoices = {}): WindRecord {
  const text = readTextFile(file);
  if (!/\S/.test(text)) throw errorAt({ file }, 'the file is empty');
  const isWindIo = text.includes('wind_resource') || /\.ya?ml(\.gz)?$/i.test(file);
  if (!isWindIo && !text.trimStart().startsWith('{')) return parseWindTable(text, file, choices);
  const record = isWindIo ? parseWindIo(text, file) : recordOfClimate(parseClimate(text, file), file);
  const { height = choices.height } = record;
  if (height !== (choices.height ?? height))
    throw errorAt({ file }, `the wind is at ${height} m, not ${choices.height} m`);
  return { ...record, height };
}
