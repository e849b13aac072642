// Sparse LU factorisation of a basis. Column and row singletons come first: they cause no fill-in, and are most of it.

import { clearFactors, createFactors, isPivoted, lower, numberByPivot, pivotOfRow, addPivot, upper } from './factors';
import { addWork, Entries, Ints, listOf } from '../memory';
import { createNucleus, factoriseNucleus } from './nucleus';

let size: i32 = 0;
/** The pattern by rows: for each row, the basis positions of the columns that have an entry in it. */
let rowStart = changetype<Ints>(0);
let rowMembers = changetype<Ints>(0);
let rowCounts = changetype<Ints>(0);
let columnCounts = changetype<Ints>(0);
let queue = changetype<Ints>(0);

export function createLu(rows: i32, entries: i32): void {
  size = rows;
  rowStart = listOf<i32>(size + 1);
  rowMembers = listOf<i32>(entries);
  rowCounts = listOf<i32>(size);
  columnCounts = listOf<i32>(size);
  queue = listOf<i32>(size);
  createFactors(size);
  createNucleus(size);
}

/** Factorises these columns of the matrix, which the factors number by position. Returns false if they are singular. */
export function factorise(matrix: Entries, columns: Ints): bool {
  clearFactors(size);
  listRows(matrix, columns);
  // Taking a column singleton never makes a row singleton, nor the other way round.
  pivotColumnSingletons(matrix, columns);
  pivotRowSingletons(matrix, columns);
  if (!factoriseNucleus(matrix, columns, rowCounts)) return false;
  numberByPivot(lower);
  numberByPivot(upper);
  return true;
}

function listRows(matrix: Entries, columns: Ints): void {
  const start = matrix.start;
  const index = matrix.index;
  rowCounts.fill(0, size);
  for (let place = 0; place < size; place++) {
    const first = start[columns[place]];
    const end = start[columns[place] + 1];
    columnCounts[place] = end - first;
    for (let entry = first; entry < end; entry++) rowCounts[index[entry]] += 1;
  }
  let total = 0;
  for (let row = 0; row < size; row++) {
    total += rowCounts[row];
    rowStart[row] = total;
  }
  rowStart[size] = total;
  for (let place = 0; place < size; place++) {
    for (let entry = start[columns[place]], end = start[columns[place] + 1]; entry < end; entry++) {
      rowStart[index[entry]] -= 1;
      rowMembers[rowStart[index[entry]]] = place;
    }
  }
  addWork(10 * (size + total));
}

function pivotColumnSingletons(matrix: Entries, columns: Ints): void {
  let queued = 0;
  for (let place = 0; place < size; place++) if (columnCounts[place] === 1) queue[queued++] = place;
  for (let k = 0; k < queued; k++) {
    const place = queue[k];
    if (columnCounts[place] !== 1) continue;
    const first = matrix.start[columns[place]];
    let at = first;
    while (pivotOfRow[matrix.index[at]] >= 0) at++;
    const row = matrix.index[at];
    addPivot(place, matrix, first, matrix.start[columns[place] + 1], at);
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
      const other = rowMembers[entry];
      columnCounts[other] -= 1;
      if (columnCounts[other] === 1) queue[queued++] = other;
    }
  }
}

function pivotRowSingletons(matrix: Entries, columns: Ints): void {
  let queued = 0;
  for (let row = 0; row < size; row++) if (rowCounts[row] === 1 && pivotOfRow[row] < 0) queue[queued++] = row;
  for (let k = 0; k < queued; k++) {
    const row = queue[k];
    if (rowCounts[row] !== 1) continue;
    let member = rowStart[row];
    while (isPivoted[rowMembers[member]]) member++;
    const place = rowMembers[member];
    const first = matrix.start[columns[place]];
    const end = matrix.start[columns[place] + 1];
    let at = first;
    while (matrix.index[at] !== row) at++;
    addPivot(place, matrix, first, end, at);
    for (let entry = first; entry < end; entry++) {
      const other = matrix.index[entry];
      rowCounts[other] -= 1;
      if (rowCounts[other] === 1 && pivotOfRow[other] < 0) queue[queued++] = other;
    }
  }
}
