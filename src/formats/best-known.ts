import { plainTitle, Table } from '../base/files/table.js';
import { readTextFile } from '../base/files/text-file.js';
import { errorAt, quote } from '../base/input-error.js';
import { instanceNameOf } from './problem-file.js';

const TITLES = ['file', 'bestknown'];

/** Reads a table with the columns `file` and `best_known`, as values by instance name, each in its file's own sense. */
export function readBestKnown(file: string, instances: ReadonlySet<string> = new Set()): Map<string, number> {
  const columnsIn = (cells: readonly string[]): number[] => TITLES.map((title) => cells.map(plainTitle).indexOf(title));
  const table = Table.find(readTextFile(file), file, (cells) => !columnsIn(cells).includes(-1));
  if (!table) throw errorAt({ file }, 'expected a table with the columns "file" and "best_known"');
  const [nameColumn, valueColumn] = columnsIn(table.header.cells);
  const values = new Map<string, number>();
  for (const line of table.lines.filter(({ cells }) => cells[valueColumn])) {
    const cell = line.cells[nameColumn] ?? '';
    // The instance of G14.txt.lp is G14.txt.
    const name = instances.has(cell) ? cell : instanceNameOf(cell);
    const value = table.number(line, valueColumn);
    if ((values.get(name) ?? value) !== value) throw table.error(line, `${quote(name)} is given two different values`);
    values.set(name, value);
  }
  return values;
}
