import type { Where } from '../formats/common/value-checks.js';
import { Draft, type Fields } from './draft.js';
import type { Problem } from './files.js';

/** A sparse matrix as three lists of one length. Indices count from 0, and repeated entries add up. */
export interface SparseEntries {
  readonly row: ArrayLike<number>;
  readonly column: ArrayLike<number>;
  readonly value: ArrayLike<number>;
}

/** The objective is x'Hx + c'x + constant, and the rows are rowLower ≤ Ax ≤ rowUpper. */
export interface ProblemArrays {
  /** `min` unless given. */
  readonly sense?: 'min' | 'max';
  /** c. Its length is the number of variables. */
  readonly linear: ArrayLike<number>;
  /** H, as it stands: it is neither mirrored nor halved. */
  readonly quadratic?: SparseEntries;
  readonly constant?: number;
  readonly isBinary: ArrayLike<boolean | number>;
  /** The integers that are no binaries. */
  readonly isInteger?: ArrayLike<boolean | number>;
  /** 0 unless given. */
  readonly lower?: ArrayLike<number>;
  /** 1 for a binary and otherwise none, unless given. */
  readonly upper?: ArrayLike<number>;
  /** A. It needs `rowLower`, `rowUpper` or both, whose length is the number of rows. */
  readonly matrix?: SparseEntries;
  readonly rowLower?: ArrayLike<number>;
  readonly rowUpper?: ArrayLike<number>;
  /** x0, x1 and so on unless given. */
  readonly variableNames?: readonly string[];
  /** r0, r1 and so on unless given. */
  readonly rowNames?: readonly string[];
}

const OF_VARIABLES = ['linear', 'isBinary', 'isInteger', 'lower', 'upper', 'variableNames'] as const;
const OF_ROWS = ['rowLower', 'rowUpper', 'rowNames'] as const;
const KEYS = ['sense', 'quadratic', 'constant', 'matrix', ...OF_VARIABLES, ...OF_ROWS];
/** The list that holds each field. */
const VARIABLE_LISTS: Record<string, string> = {
  name: 'variableNames',
  lower: 'lower',
  upper: 'upper',
  cost: 'linear',
};
const ROW_LISTS: Record<string, string> = { name: 'rowNames', lower: 'rowLower', upper: 'rowUpper' };

/** Makes a problem of vectors and sparse matrices. It copies them, so the caller may go on to change them. */
export function problemFromArrays(arrays: ProblemArrays): Problem {
  const draft = new Draft('problemFromArrays');
  const { builder } = draft;
  const given = draft.fields(arrays, KEYS, () => 'the problem');
  const variables = addVariables(draft, given);
  const rows = addRows(draft, given);
  forEachEntry(draft, given, 'quadratic', [variables, variables], (...entry) => builder.addProduct(...entry));
  forEachEntry(draft, given, 'matrix', [rows, variables], (...entry) => builder.addCoefficient(...entry));
  return draft.finish(given);
}

function addVariables(draft: Draft, given: Fields): number {
  const { length } = draft.list(given.linear, () => 'linear');
  draft.list(given.isBinary, () => 'isBinary');
  const [linear, isBinary, isInteger, lower, upper, names] = listsOf(draft, given, OF_VARIABLES, length);
  for (let k = 0; k < length; k++) {
    const otherType = isSet(draft, isInteger[k] ?? false, () => `isInteger[${k}]`) ? 'integer' : 'continuous';
    const type = isSet(draft, isBinary[k], () => `isBinary[${k}]`) ? 'binary' : otherType;
    const variable = { name: names[k] ?? `x${k}`, lower: lower[k], upper: upper[k], cost: linear[k] };
    draft.addVariable(type, variable, (field) => (field ? `${VARIABLE_LISTS[field]}[${k}]` : `variable ${k}`));
  }
  return length;
}

function isSet(draft: Draft, flag: unknown, where: Where): boolean {
  if (typeof flag === 'boolean' || flag === 0 || flag === 1) return Boolean(flag);
  throw draft.unexpected(where, 'true, false, 1 or 0', flag);
}

function addRows(draft: Draft, given: Fields): number {
  const sides = OF_ROWS.slice(0, 2).find((key) => given[key] !== undefined);
  if (!sides && given.matrix !== undefined) throw draft.fault(() => 'matrix', 'it needs "rowLower" or "rowUpper"');
  const length = sides ? draft.list(given[sides], () => sides).length : 0;
  const [lower, upper, names] = listsOf(draft, given, OF_ROWS, length);
  for (let k = 0; k < length; k++)
    draft.addRow({ name: names[k], lower: lower[k], upper: upper[k] }, (field = 'name') => `${ROW_LISTS[field]}[${k}]`);
  return length;
}

/** A list that is left out is empty. */
function listsOf(draft: Draft, given: Fields, keys: readonly string[], length: number): ArrayLike<unknown>[] {
  return keys.map((key) => (given[key] === undefined ? [] : draft.list(given[key], () => key, length)));
}

function forEachEntry(
  draft: Draft,
  given: Fields,
  key: string,
  [rows, columns]: readonly [number, number],
  add: (row: number, column: number, value: number) => void,
): void {
  if (given[key] === undefined) return;
  const entries = draft.fields(given[key], ['row', 'column', 'value'], () => key);
  const values = draft.list(entries.value, () => `${key}.value`);
  const [rowAt, columnAt] = Object.entries({ row: rows, column: columns }).map(([part, count]) => {
    const indices = draft.list(entries[part], () => `${key}.${part}`, values.length);
    return (k: number): number => draft.index(indices[k], count, () => `${key}.${part}[${k}]`);
  });
  for (let k = 0; k < values.length; k++) {
    const value = draft.number(values[k], () => `${key}.value[${k}]`);
    add(rowAt(k), columnAt(k), value);
  }
}
