// Gaussian elimination on the nucleus, the part of the basis left after the singletons, with Markowitz pivoting.

import { isPivoted, lower, pivotOfRow, pivots, addPivot } from './factors';
import { addWork, Entries, Ints, listOf } from '../memory';

/** A pivot is at least this share of its column's largest entry. */
const PIVOT_THRESHOLD: f64 = 0.1;
const SMALLEST_PIVOT: f64 = 1e-13;
/** A difference below this share of its operands is treated as zero. */
const CANCELLATION: f64 = 1e-14;
const COLUMNS_COMPARED: i32 = 4;

let size: i32 = 0;
/** A column runs from `start` to `end`, and may grow to `limit`. Its entries before `open` are in pivoted rows. */
let columns = changetype<Entries>(0);
let open = changetype<Ints>(0);
let end = changetype<Ints>(0);
let limit = changetype<Ints>(0);
/** For each row, a linked list of the columns that have it: an entry's index is a column, and its value the next entry. */
let members = changetype<Entries>(0);
/** The columns in doubly linked lists, one for each count of entries in unpivoted rows. */
let firstOfCount = changetype<Ints>(0);
let after = changetype<Ints>(0);
let before = changetype<Ints>(0);
let fewest: i32 = 0;
/** For each row of the pivot's column: one more than its place in `lower`, and the last column found to have it. */
let multiplierOf = changetype<Ints>(0);
let seenIn = changetype<Ints>(0);
let chosenAt: i32 = 0;

export function createNucleus(rows: i32): void {
  size = rows;
  columns = Entries.of(size, size);
  members = Entries.of(size, size);
  open = listOf<i32>(size);
  end = listOf<i32>(size);
  limit = listOf<i32>(size);
  firstOfCount = listOf<i32>(size + 1);
  after = listOf<i32>(size);
  before = listOf<i32>(size);
  multiplierOf = listOf<i32>(size);
  seenIn = listOf<i32>(size);
}

/** Returns false if the nucleus is singular. */
export function factoriseNucleus(matrix: Entries, chosen: Ints, rowCounts: Ints): bool {
  if (pivots === size) return true;
  columns.length = 0;
  members.length = 0;
  members.start.fill(-1, size);
  firstOfCount.fill(-1, size + 1);
  fewest = size;
  for (let column = 0; column < size; column++) if (!isPivoted[column]) copyColumn(column, matrix, chosen[column]);
  while (pivots < size) {
    const column = choosePivot(rowCounts);
    if (column < 0) return false;
    const row = columns.index[chosenAt];
    const first = lower.length;
    unlinkByCount(column);
    for (let entry = open[column]; entry < end[column]; entry++) rowCounts[columns.index[entry]] -= 1;
    addPivot(column, columns, columns.start[column], end[column], chosenAt);
    for (let entry = first; entry < lower.length; entry++) {
      multiplierOf[lower.index[entry]] = entry + 1;
      seenIn[lower.index[entry]] = -1;
    }
    for (let member = members.start[row]; member >= 0; member = <i32>members.value[member]) {
      const other = members.index[member];
      if (isPivoted[other]) continue;
      unlinkByCount(other);
      eliminate(other, row, first, rowCounts);
      linkByCount(other);
    }
    for (let entry = first; entry < lower.length; entry++) multiplierOf[lower.index[entry]] = 0;
  }
  return true;
}

function copyColumn(column: i32, matrix: Entries, line: i32): void {
  const first = matrix.start[line];
  const length = matrix.start[line + 1] - first;
  columns.reserve(length);
  members.reserve(length);
  columns.start[column] = columns.length;
  open[column] = columns.length;
  for (let entry = first; entry < first + length; entry++) {
    const row = matrix.index[entry];
    columns.add(row, matrix.value[entry]);
    if (pivotOfRow[row] >= 0) markPivoted(column, columns.length - 1);
    else addToRowList(row, column);
  }
  end[column] = columns.length;
  limit[column] = columns.length;
  linkByCount(column);
}

/** Returns the pivot's column and sets `chosenAt` to its entry. Returns −1 if a column has no usable pivot. */
function choosePivot(rowCounts: Ints): i32 {
  const index = columns.index;
  const value = columns.value;
  let chosen = -1;
  let leastFill: f64 = Infinity;
  let left = min(COLUMNS_COMPARED, size - pivots);
  while (firstOfCount[fewest] < 0) fewest++;
  for (let count = fewest; left > 0; count++) {
    for (let column = firstOfCount[count]; column >= 0 && left > 0; column = after[column]) {
      let largest: f64 = 0;
      for (let at = open[column]; at < end[column]; at++) largest = max(largest, abs(value[at]));
      if (!(largest >= SMALLEST_PIVOT)) return -1;
      for (let at = open[column]; at < end[column]; at++) {
        const share = abs(value[at]) / largest;
        const fill = <f64>(count - 1) * <f64>(rowCounts[index[at]] - 1) - share / 2;
        if (share < PIVOT_THRESHOLD || fill >= leastFill) continue;
        leastFill = fill;
        chosen = column;
        chosenAt = at;
      }
      left--;
    }
  }
  return chosen;
}

/** Subtracts the multipliers from `first` on, times the column's entry in the pivot's row. */
function eliminate(column: i32, row: i32, first: i32, rowCounts: Ints): void {
  const index = columns.index;
  const value = columns.value;
  const multipliers = lower.value;
  let at = open[column];
  while (index[at] !== row) at++;
  const factor = value[at];
  markPivoted(column, at);
  if (factor === 0) return;
  let missing = lower.length - first;
  for (let entry = open[column], last = end[column]; entry < last; entry++) {
    const place = multiplierOf[index[entry]];
    if (place === 0) continue;
    const change = factor * multipliers[place - 1];
    const next = value[entry] - change;
    value[entry] = select<f64>(0, next, abs(next) <= CANCELLATION * abs(change));
    seenIn[index[entry]] = column;
    missing--;
  }
  addWork(20 + 2 * (end[column] - open[column] + missing));
  if (missing === 0) return;
  makeRoom(column, missing);
  members.reserve(missing);
  for (let entry = first; entry < lower.length; entry++) {
    const filled = lower.index[entry];
    if (seenIn[filled] === column) continue;
    columns.index[end[column]] = filled;
    columns.value[end[column]] = -factor * multipliers[entry];
    end[column] += 1;
    rowCounts[filled] += 1;
    addToRowList(filled, column);
  }
}

/** Moves the column to the end of the list if it cannot grow where it is. */
function makeRoom(column: i32, more: i32): void {
  if (end[column] + more <= limit[column]) return;
  const first = columns.start[column];
  const room = 2 * (end[column] - first + more);
  columns.reserve(room);
  const shift = columns.length - first;
  for (let entry = first; entry < end[column]; entry++) columns.add(columns.index[entry], columns.value[entry]);
  columns.start[column] += shift;
  open[column] += shift;
  end[column] += shift;
  columns.length = first + shift + room;
  limit[column] = columns.length;
}

/** Moves an entry to the part of its column whose rows are pivoted. */
function markPivoted(column: i32, at: i32): void {
  const to = open[column];
  const row = columns.index[at];
  const entry = columns.value[at];
  columns.index[at] = columns.index[to];
  columns.value[at] = columns.value[to];
  columns.index[to] = row;
  columns.value[to] = entry;
  open[column] = to + 1;
}

function addToRowList(row: i32, column: i32): void {
  members.add(column, <f64>members.start[row]);
  members.start[row] = members.length - 1;
}

function linkByCount(column: i32): void {
  const count = end[column] - open[column];
  after[column] = firstOfCount[count];
  before[column] = -1;
  if (after[column] >= 0) before[after[column]] = column;
  firstOfCount[count] = column;
  fewest = min(fewest, count);
}

function unlinkByCount(column: i32): void {
  if (after[column] >= 0) before[after[column]] = before[column];
  if (before[column] >= 0) after[before[column]] = after[column];
  else firstOfCount[end[column] - open[column]] = after[column];
}
