import { remembered } from '../../base/remembered.js';
import type { Problem } from '../problem.js';

/** For each row, 1 if it holds binaries alone and lets at most one of them be 1. */
export const packingRowsOf = remembered(({ rows, isBinary }: Problem): Uint8Array => {
  const isPacking = new Uint8Array(rows.upper.length);
  for (let row = 0; row < isPacking.length; row++) {
    let entry = rows.start[row];
    while (entry < rows.start[row + 1] && isBinary[rows.index[entry]] && 2 * rows.value[entry] > rows.upper[row])
      entry++;
    isPacking[row] = Number(entry === rows.start[row + 1] && rows.upper[row] > 0);
  }
  return isPacking;
});
