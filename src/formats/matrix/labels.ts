import { errorAt, quote, type Place } from '../../base/input-error.js';

/** A line of the table. */
export interface Row {
  readonly place: Place;
  /** The first cell, which may be the row's label. */
  readonly first: string;
  /** NaN where a cell is empty, or is a first one that is no number. */
  readonly values: Float64Array;
}

export interface Header {
  readonly place: Place;
  readonly cells: readonly string[];
}

export function widthOf(rows: readonly Row[]): number {
  return rows.reduce((most, { values }) => Math.max(most, values.length), 0);
}

/** Whether a first line of numbers labels the rows below it, as pandas writes it. No matrix has any of these shapes. */
export function isNumberedHeader(top: Row, cells: readonly string[], rows: readonly Row[]): boolean {
  const n = rows.length;
  if (n === 0) return false;
  if (cells.length === n && widthOf(rows) === n) return isCounting(cells);
  const hasCorner = cells.length === n + 1 && Number.isNaN(top.values[0]);
  return (hasCorner || cells.length === n) && rows.every(({ first }, k) => first === cells.at(k - n));
}

/** Numbers count as labels only under a header that leaves room for them. */
export function hasRowLabels(rows: readonly Row[], header?: Header): boolean {
  if (rows.every(({ first, values }) => first !== '' && Number.isNaN(values[0]))) return true;
  if (!header || widthOf(rows) !== rows.length + 1) return false;
  const firsts = rows.map(({ first }) => first);
  const hasRoom = header.cells[0] === '' || header.cells.length === rows.length;
  return (hasRoom && isCounting(firsts)) || firsts.every((first, k) => first === header.cells.at(k - rows.length));
}

/** The labels of the columns or else of the rows, and without either x1, x2 and so on. */
export function namesOf(rows: readonly Row[], isLabelled: boolean, header?: Header): readonly string[] {
  const n = rows.length;
  const ofRows = rows.map(({ first }, k) => (isLabelled ? first : `x${k + 1}`));
  const names = header ? header.cells.slice(Number(isLabelled && header.cells.length > n)) : ofRows;
  const { place } = header ?? rows[0];
  if (names.length !== n) throw errorAt(place, `this line labels ${names.length} columns, and there are ${n} rows`);
  const seen = new Set<string>();
  for (const name of names) {
    if (name === '') throw errorAt(place, 'a column has no label');
    if (seen.has(name)) throw errorAt(place, `two variables are labelled ${quote(name)}`);
    seen.add(name);
  }
  const isOnlyNumbered = !isLabelled || (isCounting(ofRows) && !ofRows.every((label) => seen.has(label)));
  const stray = isOnlyNumbered ? -1 : ofRows.findIndex((label, k) => label !== names[k]);
  if (stray < 0) return names;
  const found = quote(ofRows[stray]);
  throw errorAt(
    rows[stray].place,
    `expected the row ${quote(names[stray])}, in the order of the columns, found ${found}`,
  );
}

function isCounting(cells: readonly string[]): boolean {
  return [0, 1].some((first) => cells.every((cell, k) => cell === String(first + k)));
}
