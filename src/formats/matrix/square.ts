import { counted } from '../../base/counted.js';
import { errorAt, quote } from '../../base/input-error.js';
import type { Comments } from '../common/comments.js';
import { NumberLines } from '../common/number-lines.js';
import { hasRowLabels, isNumberedHeader, namesOf, rowsInOrderOf, widthOf, type Header, type Row } from './labels.js';

export interface Square {
  readonly names: readonly string[];
  /** In the order of the columns. */
  readonly rows: readonly Float64Array[];
  /** Whether the file has them in another order. */
  readonly isReordered: boolean;
  readonly comments: Comments;
}

/** The columns, from and to, in which a row of an n by n matrix has its numbers. */
type Shape = (row: number, n: number) => readonly [from: number, to: number];

const FULL: Shape = (_, n) => [0, n];
const LOWER: Shape = (row) => [0, row + 1];
const UPPER: Shape = (row, n) => [row, n];

/** Reads a square table of numbers, with or without labels. One triangle may be empty or left out. */
export function readSquare(text: string, file: string): Square {
  const lines = new NumberLines(text, file, { isTable: true });
  let header = readHeader(lines);
  if (lines.cells.length === 0) throw errorAt({ file }, 'expected a square matrix, and found no row of numbers');
  const { cells } = lines;
  let rows: Row[] = [];
  const delimiters = new Set<string>();
  for (; lines.cells.length > 0; lines.advance()) {
    rows.push(rowAt(lines));
    if (lines.cells.length > 1) delimiters.add(lines.delimiter);
    // The shortest row of a triangle, "2,5", would otherwise be two cells.
    if (delimiters.has(',') && delimiters.size > 1)
      throw lines.error('commas part the cells of some rows and not of others; write decimals with a point');
  }
  const [top, ...rest] = rows;
  // Biq Mac's files start with n.
  if (cells.length === 1 && top.values[0] === rest.length && widthOf(rest) === rest.length && rest.length > 0)
    rows = rest;
  else if (isNumberedHeader(top, cells, rest)) {
    header = { place: top.place, cells };
    rows = rest;
  }
  const isLabelled = hasRowLabels(rows, header);
  const ordered = isLabelled && header ? rowsInOrderOf(header, rows) : rows;
  const unlabelled = isLabelled ? ordered.map((row) => ({ ...row, first: '', values: row.values.subarray(1) })) : rows;
  const filled = filledIn(unlabelled, file);
  const isReordered = ordered.some((row, k) => row !== rows[k]);
  return { names: namesOf(rows, isLabelled, header), rows: filled, isReordered, comments: lines.comments };
}

/** Steps to the first line of numbers. Of the text above it, the last line is a header if it has the same delimiter. */
function readHeader(lines: NumberLines): Header | undefined {
  const isText = (cell: string): boolean => cell !== '' && Number.isNaN(lines.parse(cell));
  let above: (Header & { delimiter: string }) | undefined;
  while (lines.advance()) {
    const { place, cells, delimiter } = lines;
    // A labelled row with a faulty cell is still a row.
    const numbers = cells.filter((cell) => cell !== '' && !isText(cell)).length;
    if (!Number.isNaN(lines.parse(cells[0])) || (numbers > 0 && numbers >= cells.slice(1).filter(isText).length)) break;
    if (above) lines.addTitle(above);
    above = { place, cells, delimiter };
  }
  // The first row of a lower triangle has one cell, and so shows no delimiter.
  const isAlike = above?.delimiter === lines.delimiter || (lines.cells.length === 1 && above?.delimiter !== ' ');
  if (above && above.cells.length > 1 && isAlike) return above;
  if (above) lines.addTitle(above);
  return undefined;
}

function rowAt(lines: NumberLines): Row {
  const { place, cells } = lines;
  const values = new Float64Array(cells.length).fill(NaN);
  if (Number.isFinite(lines.parse(cells[0]))) values[0] = lines.numberAt(0);
  for (let column = 1; column < cells.length; column++)
    if (cells[column] !== '') values[column] = lines.numberAt(column);
  return { place, first: cells[0], values };
}

/** The first two rows give the shape, and all must keep to it. */
function filledIn(rows: readonly Row[], file: string): Float64Array[] {
  const n = rows.length;
  const numbered = rows.map(({ values }) => values.subarray(Math.max(0, values.findIndex(Number.isFinite))));
  const fits = (shape: Shape): boolean =>
    numbered.slice(0, 2).every(({ length }, k) => length === shape(k, n)[1] - shape(k, n)[0]);
  const shape = [LOWER, UPPER].find(fits) ?? FULL;
  const width = rows.at(0)?.values.length ?? 0;
  if (shape === FULL && width !== n && rows.every(({ values }) => values.length === width))
    throw errorAt({ file }, `expected a square matrix, found ${counted(n, 'row')} of ${counted(width, 'cell')}`);
  rows.forEach(({ place, first, values }, k) => {
    const [from, to] = shape(k, n);
    if (first !== '' && Number.isNaN(values[0])) throw errorAt(place, `expected a number, found ${quote(first)}`);
    const skipped = values.length - numbered[k].length;
    if (numbered[k].includes(NaN) || (skipped > 0 && skipped !== from))
      throw errorAt(place, 'a cell is empty; only a whole triangle may be, so write 0');
    const { length } = numbered[k];
    if (length !== to - from)
      throw errorAt(place, `expected ${counted(to - from, 'number')} in row ${k + 1} of ${n}, found ${length}`);
  });
  return numbered.map((values, k) => {
    if (values.length === n) return values;
    const row = new Float64Array(n);
    row.set(values, shape(k, n)[0]);
    return row;
  });
}
