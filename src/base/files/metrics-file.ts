import { errorAt, messageOf, quote } from '../input-error.js';
import { isRecord } from '../record.js';
import { Table } from './table.js';
import { readTextFile } from './text-file.js';

export type Findings = Record<string, string | number | boolean>;

const NAME_TITLE = /^(name|metric|key|)$/i;
const NOT_A_NUMBER = /^[-+]?(nan|na)$/i;

/** What a script says of its work, from JSON or CSV. Of several records, the last counts. `file` names it in errors. */
export function readMetrics(path: string, file: string = path): Findings {
  const text = readTextFile(path).trim();
  const entries = /^[[{]/.test(text) ? fromJson(text, file) : fromTable(text, file);
  if (entries.length === 0) throw errorAt({ file }, 'holds no metrics');
  const names = entries.map(([name]) => name);
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice !== undefined) throw errorAt({ file }, `the metric ${quote(twice)} is given twice`);
  return Object.fromEntries(entries);
}

function fromJson(text: string, file: string): [string, Findings[string]][] {
  const last = [parseJson(text, file)].flat().at(-1) ?? {};
  if (!isRecord(last)) throw errorAt({ file }, 'expected an object, as in {"loss": 0.2}, or a list of them');
  return Object.entries(last).flatMap(([name, value]) => flattened(name, value));
}

/** One value, or else one on each line. Python writes NaN and Infinity, which JSON lacks. */
function parseJson(text: string, file: string): unknown {
  const strict = text.replace(/"(?:[^"\\]|\\.)*"|NaN|-?Infinity/g, (word) =>
    word.startsWith('"') ? word : `"${word}"`,
  );
  try {
    return JSON.parse(strict);
  } catch (error) {
    try {
      return strict.split(/\n+/).map((line): unknown => JSON.parse(line));
    } catch {
      throw errorAt({ file }, `is not JSON: ${messageOf(error)}`);
    }
  }
}

/** `{"test": {"loss": 1}}` gives `test.loss`. A list stays as its text. */
function flattened(name: string, value: unknown): [string, Findings[string]][] {
  if (isRecord(value)) return Object.entries(value).flatMap(([key, inner]) => flattened(`${name}.${key}`, inner));
  if (typeof value === 'string') return [[name, /^(NaN|-?Infinity)$/.test(value) ? Number(value) : value]];
  if (typeof value === 'number' || typeof value === 'boolean') return [[name, value]];
  return [[name, value === null ? '' : JSON.stringify(value)]];
}

function fromTable(text: string, file: string): [string, Findings[string]][] {
  const find = (delimiter: string, leastCells: number): Table | undefined =>
    Table.find(text, file, (cells) => cells.length >= leastCells && !/^(#|sep=)/.test(cells[0]), [delimiter]);
  // A title may stand above the header, which is the first line that has a delimiter, if any has.
  const delimited = [',', ';', '\t'].flatMap((delimiter) => find(delimiter, 2) ?? []);
  const table = delimited.sort((a, b) => a.header.number - b.header.number).at(0) ?? find(',', 1);
  const last = table?.lines.at(-1);
  if (!table || !last) throw errorAt({ file }, 'expected JSON, or a line of names and a line of values');
  const { titles } = table;
  const valueOf = (cell: string = ''): Findings[string] => numberOrText(cell, table.parse(cell));
  if (titles.some((title) => title !== '' && !Number.isNaN(table.parse(title))))
    throw table.error(table.header, 'expected the names of the metrics in the first line, and found a number');
  if (titles.some((title, column) => title === '' && column > 0 && last.cells[column]))
    throw table.error(table.header, 'a column has no name');
  if (titles.length === 2 && NAME_TITLE.test(titles[0]) && /^value$/i.test(titles[1]))
    return table.lines.map(({ cells }) => [cells[0], valueOf(cells[1])]);
  if (last.cells.length < titles.length) throw table.error(last, 'the line has fewer cells than the header');
  // pandas writes its index under an empty title.
  return titles.flatMap((title, column) => (title === '' ? [] : [[title, valueOf(last.cells[column])]]));
}

function numberOrText(text: string, value: number): string | number {
  return Number.isNaN(value) && !NOT_A_NUMBER.test(text) ? text : value;
}
