import { dsvFormat } from 'd3-dsv';
import { parseDecimal } from '../files/decimal.js';
import { errorAt, quote } from '../files/input-error.js';
import { readTextFile } from '../files/text-file.js';
import { instanceNameOf } from './problem-file.js';

const DELIMITERS = [',', ';', '\t'];

/** Reads a table with the columns `file` and `best_known`, as values by instance name, each in its file's own sense. */
export function readBestKnown(file: string): Map<string, number> {
  const { delimiter, rows, headerIndex, nameColumn, valueColumn } = findTable(readTextFile(file), file);
  const values = new Map<string, number>();
  rows.forEach((cells, index) => {
    const [name, text] = [instanceNameOf(cells[nameColumn]?.trim() ?? ''), cells[valueColumn]?.trim() ?? ''];
    if (index <= headerIndex || text === '') return;
    const place = { file, line: index + 1 };
    if (cells.slice(rows[headerIndex].length).some((cell) => cell.trim() !== '')) {
      throw errorAt(place, 'the line has more cells than the header');
    }
    // Only where semicolons part the cells can a comma be taken for a decimal mark without doubt.
    const value = parseDecimal((delimiter === ';' ? text.replace(',', '.') : text).replace('−', '-'));
    if (!Number.isFinite(value)) throw errorAt(place, `expected a plain number for best_known, found ${quote(text)}`);
    if ((values.get(name) ?? value) !== value) throw errorAt(place, `${quote(name)} is given two different values`);
    values.set(name, value);
  });
  return values;
}

interface Table {
  readonly delimiter: string;
  readonly rows: readonly string[][];
  readonly headerIndex: number;
  readonly nameColumn: number;
  readonly valueColumn: number;
}

/** The header is the first line that has both columns, whatever stands above it. */
function findTable(text: string, file: string): Table {
  for (const delimiter of DELIMITERS) {
    const rows = dsvFormat(delimiter).parseRows(text);
    for (const [headerIndex, cells] of rows.entries()) {
      const titles = cells.map((cell) => cell.toLowerCase().replace(/[\s_-]/g, ''));
      const [nameColumn, valueColumn] = [titles.indexOf('file'), titles.indexOf('bestknown')];
      if (nameColumn >= 0 && valueColumn >= 0) return { delimiter, rows, headerIndex, nameColumn, valueColumn };
    }
  }
  throw errorAt({ file }, 'expected a table with the columns "file" and "best_known"');
}
