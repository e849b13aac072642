// The basis: its LU factors, and an eta vector for each column exchanged since (the product form of the inverse).
// Solves are hypersparse. A byte marks each entry of the vector that may be nonzero, and another marks each block of 16
// with such an entry, so that a solve visits little more than its nonzeros.

import { columnOfPivot, diagonal, lower, pivotOfRow, upper } from './factors';
import { createLu, factorise } from './lu';
import { addWork, allocate, Entries, Floats, Ints, work, listOf } from '../memory';

/** Entries of a solution below this are dropped as rounding errors. */
const DROP_TOLERANCE: f64 = 1e-14;
/** The basis is refactorised after this many updates even if they are cheap, as rounding errors accumulate. */
const MAX_EXCHANGES: i32 = 1000;

export let matrix = changetype<Entries>(0);
/** The column at each position, and the position of each column or −1. */
export let columnAt = changetype<Ints>(0);
export let positionOf = changetype<Ints>(0);
/** After `solveVector`, by position. The first `count` of `nonzeros` say where it is not zero. */
export let vector = changetype<Floats>(0);
export let nonzeros = changetype<Ints>(0);
export let count: i32 = 0;
export let largest: f64 = 0;

let size: i32 = 0;
let marks: usize = 0;
let blockMarks: usize = 0;
let chosen = changetype<Ints>(0);
/** The eta vectors: for each exchange, the entering column in terms of the basis before it, without its pivot. */
let etas = changetype<Entries>(0);
/** For each exchange, its position and its pivot. */
let exchanges = changetype<Entries>(0);
let leavingColumns = changetype<Ints>(0);
let factorWork: f64 = 0;
let exchangeWork: f64 = 0;

export function createBasis(rows: i32, entries: i32): void {
  size = rows;
  matrix = Entries.of(2 * size, entries);
  columnAt = listOf<i32>(size);
  chosen = listOf<i32>(size);
  positionOf = listOf<i32>(2 * size);
  vector = listOf<f64>(size);
  nonzeros = listOf<i32>(size);
  marks = allocate(size);
  blockMarks = allocate(16 + (size >> 4));
  count = 0;
  // One call of `drive` may make two exchanges for each row before the basis can be refactorised.
  const most = MAX_EXCHANGES + 2 * size + 2;
  etas = Entries.of(most, size);
  exchanges = Entries.of(0, most);
  leavingColumns = listOf<i32>(most);
  createLu(size, entries);
}

/** Whether the exchanges have slowed the solves by as much as new factors would cost. */
export function isStale(): bool {
  return exchanges.length >= MAX_EXCHANGES || exchangeWork > 2 * factorWork;
}

/** Factorises the columns in `columnAt`, and gives them new positions. False if they are singular. */
export function factoriseBasis(): bool {
  const before = work;
  for (let position = 0; position < size; position++) chosen[position] = columnAt[position];
  if (!factorise(matrix, chosen)) return false;
  positionOf.fill(-1, 2 * size);
  for (let position = 0; position < size; position++) {
    columnAt[position] = chosen[columnOfPivot[position]];
    positionOf[columnAt[position]] = position;
  }
  exchanges.length = 0;
  etas.length = 0;
  factorWork = work - before;
  exchangeWork = 0;
  return true;
}

/** Empties the vector, which `addToRow` and `addColumn` then fill with a right-hand side. */
export function clearVector(): void {
  for (let k = 0; k < count; k++) vector[nonzeros[k]] = 0;
  count = 0;
}

export function addToRow(row: i32, value: f64): void {
  const at = pivotOfRow[row];
  vector[at] += value;
  store<u8>(marks + at, 255);
  store<u8>(blockMarks + (at >> 4), 255);
}

export function addColumn(column: i32, factor: f64): void {
  for (let entry = matrix.start[column], end = matrix.start[column + 1]; entry < end; entry++)
    addToRow(matrix.index[entry], factor * matrix.value[entry]);
}

export function solveVector(): void {
  addWork(solveLower() + solveUpper() + applyExchanges());
  let found = 0;
  let most: f64 = 1;
  for (let first = blockFrom(0); first < size; first = blockFrom(first + 16)) {
    let bits = marksFrom(first);
    v128.store(marks + first, i8x16.splat(0));
    store<u8>(blockMarks + (first >> 4), 0);
    for (; bits !== 0; bits &= bits - 1) {
      const at = first + ctz(bits);
      const magnitude = abs(vector[at]);
      if (magnitude > most) most = magnitude;
      if (magnitude > DROP_TOLERANCE) nonzeros[found++] = at;
      else vector[at] = 0;
    }
  }
  count = found;
  largest = most;
  addWork((size >> 6) + 10 * found);
}

/** Puts the column that was last solved for at `position`. */
export function exchange(position: i32, entering: i32): void {
  etas.reserve(count);
  for (let k = 0; k < count; k++) if (nonzeros[k] !== position) etas.add(nonzeros[k], vector[nonzeros[k]]);
  leavingColumns[exchanges.length] = columnAt[position];
  exchanges.add(position, vector[position]);
  etas.start[exchanges.length] = etas.length;
  put(entering, position);
}

/** Undoes the last exchange, and leaves its eta vector in `vector`. Returns the column that had entered. */
export function undoExchange(): i32 {
  exchanges.length--;
  const last = exchanges.length;
  const position = exchanges.index[last];
  const entered = columnAt[position];
  clearVector();
  for (let entry = etas.start[last]; entry < etas.length; entry++) {
    vector[etas.index[entry]] = etas.value[entry];
    nonzeros[count++] = etas.index[entry];
  }
  vector[position] = exchanges.value[last];
  nonzeros[count++] = position;
  etas.length = etas.start[last];
  put(leavingColumns[last], position);
  return entered;
}

function put(column: i32, position: i32): void {
  positionOf[columnAt[position]] = -1;
  positionOf[column] = position;
  columnAt[position] = column;
}

function solveLower(): i32 {
  const start = lower.start;
  let read = 0;
  for (let first = blockFrom(0); first < size; first = blockFrom(first + 16)) {
    for (let bits = marksFrom(first); bits !== 0;) {
      const bit = ctz(bits);
      const at = first + bit;
      if (start[at] < start[at + 1] && abs(vector[at]) > DROP_TOLERANCE) {
        read += subtract(lower, at, vector[at]);
        bits = marksFrom(first);
      }
      bits &= -2 << bit;
    }
  }
  return read;
}

function solveUpper(): i32 {
  const start = upper.start;
  let read = 0;
  for (let first = blockUpTo(size - 1); first >= 0; first = blockUpTo(first - 1)) {
    for (let bits = marksFrom(first); bits !== 0;) {
      const bit = 31 - clz(bits);
      const at = first + bit;
      const solved = vector[at] / diagonal[at];
      vector[at] = solved;
      if (start[at] < start[at + 1] && abs(solved) > DROP_TOLERANCE) {
        read += subtract(upper, at, solved);
        bits = marksFrom(first);
      }
      bits &= ~(-1 << bit);
    }
  }
  return read;
}

function applyExchanges(): i32 {
  const positions = exchanges.index;
  const values = vector;
  let read = exchanges.length;
  for (let k = 0, end = exchanges.length; k < end; k++) {
    if (values[positions[k]] === 0) continue;
    const solved = values[positions[k]] / exchanges.value[k];
    values[positions[k]] = solved;
    if (abs(solved) > DROP_TOLERANCE) read += subtract(etas, k, solved);
  }
  exchangeWork += <f64>read;
  return read;
}

function subtract(from: Entries, line: i32, factor: f64): i32 {
  const index = from.index;
  const value = from.value;
  const values = vector;
  const flags = marks;
  const blockFlags = blockMarks;
  const first = from.start[line];
  const end = from.start[line + 1];
  for (let entry = first; entry < end; entry++) {
    const at = index[entry];
    values[at] -= factor * value[entry];
    store<u8>(flags + at, 255);
    store<u8>(blockFlags + (at >> 4), 255);
  }
  return 2 + end - first;
}

/** The first entry of the next marked block, or one past the end. */
function blockFrom(at: i32): i32 {
  for (let block = at >> 4; block << 4 < size; block += 16) {
    const bits = i8x16.bitmask(v128.load(blockMarks + block));
    if (bits !== 0) return (block + ctz(bits)) << 4;
  }
  return size;
}

/** The first entry of the last marked block up to this one, or a negative number. */
function blockUpTo(at: i32): i32 {
  for (let block = at >> 4; block >= 0; block -= 16) {
    const bits = i8x16.bitmask(v128.load(blockMarks + block - 15));
    if (bits !== 0) return (block + 16 - clz(bits)) << 4;
  }
  return -1;
}

function marksFrom(first: i32): i32 {
  return i8x16.bitmask(v128.load(marks + first));
}
