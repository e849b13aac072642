import { resolve } from 'node:path';
import { readTextFile } from '../../../base/files/text-file.js';
import { errorAt } from '../../../base/input-error.js';
import { joinRecords } from '../../join-records.js';
import { atHubHeight, type Wind, type WindRecord } from '../../record.js';
import { CLIMATE, parseClimate, recordOfClimate } from '../climate-file.js';
import { realistic } from '../ranges.js';
import { recordFileOf } from '../regions.js';
import { isYamlName, YamlNode } from '../yaml-node.js';
import type { RecordChoices } from './choices.js';
import { parseIea37Rose } from './iea37-rose.js';
import { assertRealWind } from './real-wind.js';
import { parseWaspLib, parseWaspTab, waspKindOf } from './wasp.js';
import { findWeibullTable, parseWeibullTable } from './weibull-table.js';
import { findWindTable, parseWindTable } from './wind-table.js';
import { parseWindIoResource } from './windio-resource.js';

/** Each file as it was measured, and all of them as one record, at hub height if that is given. */
export function readWind(names: readonly string[], choices: RecordChoices): { records: WindRecord[]; wind: Wind } {
  const files = names.map(recordFileOf);
  const twice = files.find((file, k) => files.findIndex((other) => resolve(other) === resolve(file)) < k);
  if (twice !== undefined) throw errorAt({ file: twice }, 'is given twice');
  const { hubHeight, shear } = choices;
  const records = files.map((file) => readRecord(file, choices));
  const atHub = records.map((record) => (hubHeight ? atHubHeight(record, hubHeight, shear) : record));
  return { records, wind: joinRecords(atHub) };
}

/** The format is told from the content, as these files go by many extensions. */
export function readRecord(file: string, choices: RecordChoices = {}): WindRecord {
  const text = readTextFile(file);
  if (!/\S/.test(text)) throw errorAt({ file }, 'the file is empty');
  const document = parseDocument(text, file, choices);
  const record = document ?? parseTable(text, file, choices);
  const { height = choices.height } = record;
  const error = (cause: string): Error => errorAt({ file }, cause);
  if (height !== (choices.height ?? height)) throw error(`the wind is at ${height} m, not ${choices.height} m`);
  if (document && Object.entries(choices).some(([flag, value]) => /(Column|Unit)$/.test(flag) && value !== undefined))
    throw error(`the format ${record.format} has its own columns and units; leave out the flags for them`);
  // A stored climate was checked before it was fitted.
  if (record.format === CLIMATE) return { ...record, height };
  if (document) assertRealWind(document.readings, error);
  return { ...record, height: height === undefined ? height : realistic('height', height, error) };
}

/** Any format that is not a table with titles. */
function parseDocument(text: string, file: string, choices: RecordChoices): WindRecord | undefined {
  if (isYamlName(file) || /(wind_resource|wind_inflow)"?\s*:/.test(text)) {
    const root = YamlNode.of(file, text);
    return root.find('definitions') ? parseIea37Rose(root, file) : parseWindIoResource(root, file);
  }
  if (text.trimStart().startsWith('{')) return recordOfClimate(parseClimate(text, file), file);
  const kind = waspKindOf(text, file);
  return kind && (kind === 'tab' ? parseWaspTab(text, file) : parseWaspLib(text, file, choices));
}

function parseTable(text: string, file: string, choices: RecordChoices): WindRecord {
  const sectors = choices.speedColumn === undefined ? findWeibullTable(text, file) : undefined;
  if (sectors) return parseWeibullTable(sectors, choices);
  const table = findWindTable(text, file, choices);
  if (table) return parseWindTable(table, choices);
  const advice = 'give their exact titles with --speed-column and --direction-column';
  throw errorAt({ file }, `expected a table with columns of wind speed and direction, and found none; ${advice}`);
}
