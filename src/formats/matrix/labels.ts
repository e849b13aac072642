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
  const firsts = rows.map(({ first }) => first);
  return (hasCorner || (cells.length === n && widthOf(rows) > n)) && isShuffled(firsts, cells.slice(-n));
}

/** Numbers count as labels only under a header that leaves room for them. */
export function hasRowLabels(rows: readonly Row[], header?: Header): boolean {
  if (rows.every(({ first, values }) => first !== '' && Number.isNaN(values[0]))) return true;
  if (!header || widthOf(rows) !== rows.length + 1) return false;
  const firsts = rows.map(({ first }) => first);
  const hasRoom = header.cells[0] === '' || header.cells.length === rows.length;
  return (hasRoom && isCounting(firsts)) || isShuffled(firsts, header.cells.slice(-rows.length));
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
  return names;
}

/** Labelled rows, each at the place of its column. Letter case counts only where two columns differ in nothing else. */
export function rowsInOrderOf(header: Header, rows: readonly Row[]): readonly Row[] {
  const labels = header.cells.slice(Number(header.cells.length > rows.length));
  // `namesOf` reports these faults.
  if (labels.length !== rows.length || new Set(labels).size < labels.length || labels.includes('')) return rows;
  const isCaseless = new Set(labels.map((label) => label.toLowerCase())).size === labels.length;
  const keyOf = (label: string): string => (isCaseless ? label.toLowerCase() : label);
  const columns = new Map(labels.map((label, k) => [keyOf(label), k]));
  const firsts = rows.map(({ first }) => first);
  if (isCounting(firsts) && !firsts.every((first) => columns.has(first))) {
    const numbers = labels.map((label) => label.replace(/^\D+/, ''));
    if (isCounting(numbers) || !isShuffled(numbers, firsts)) return rows;
    const fix = 'give both the same labels';
    throw errorAt(header.place, `the rows are numbered, and the columns are in another order; ${fix}`);
  }
  const ordered: Row[] = [];
  for (const row of rows) {
    const column = columns.get(keyOf(row.first));
    if (column === undefined) throw errorAt(row.place, `no column has the label of the row ${quote(row.first)}`);
    if (column in ordered) throw errorAt(row.place, `two rows are labelled ${quote(row.first)}`);
    ordered[column] = row;
  }
  return ordered;
}

function isShuffled(one: readonly string[], other: readonly string[]): boolean {
  return one.toSorted().join('\n') === other.toSorted().join('\n');
}

function isCounting(cells: readonly string[]): boolean {
  return [0, 1].some((first) => cells.every((cell, k) => cell === String(first + k)));
}
