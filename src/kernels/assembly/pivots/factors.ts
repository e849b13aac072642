// The LU factors of a basis, by columns. lu.ts and nucleus.ts write them one pivot at a time.

import { Entries, Floats, Ints, listOf } from '../memory';

/** L has a unit diagonal, and U has `diagonal`. After the last pivot, their rows are renumbered in pivot order. */
export let lower = changetype<Entries>(0);
export let upper = changetype<Entries>(0);
export let diagonal = changetype<Floats>(0);
/** −1 for a row without a pivot yet. */
export let pivotOfRow = changetype<Ints>(0);
export let columnOfPivot = changetype<Ints>(0);
export let isPivoted = changetype<Ints>(0);
export let pivots: i32 = 0;

export function createFactors(size: i32): void {
  lower = Entries.of(size, size);
  upper = Entries.of(size, 4 * size);
  diagonal = listOf<f64>(size);
  pivotOfRow = listOf<i32>(size);
  columnOfPivot = listOf<i32>(size);
  isPivoted = listOf<i32>(size);
}

export function clearFactors(size: i32): void {
  lower.length = 0;
  upper.length = 0;
  pivots = 0;
  pivotOfRow.fill(-1, size);
  isPivoted.fill(0, size);
}

/** Pivots on the entry `at` of a column, and writes the column's other entries into the factors. */
export function addPivot(column: i32, from: Entries, first: i32, end: i32, at: i32): void {
  const index = from.index;
  const value = from.value;
  if (end - first > 1) {
    lower.reserve(end - first);
    upper.reserve(end - first);
    for (let entry = first; entry < end; entry++) {
      if (entry === at || value[entry] === 0) continue;
      if (pivotOfRow[index[entry]] >= 0) upper.add(index[entry], value[entry]);
      else lower.add(index[entry], value[entry] / value[at]);
    }
  }
  pivotOfRow[index[at]] = pivots;
  columnOfPivot[pivots] = column;
  diagonal[pivots] = value[at];
  isPivoted[column] = 1;
  pivots++;
  lower.start[pivots] = lower.length;
  upper.start[pivots] = upper.length;
}

export function numberByPivot(factor: Entries): void {
  const index = factor.index;
  for (let entry = 0; entry < factor.length; entry++) index[entry] = pivotOfRow[index[entry]];
}
