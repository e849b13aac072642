import { Entries } from './entries.js';
import type { SparseMatrix } from '../problem.js';

/** A sum below this share of its terms is taken for zero. */
const CANCELLATION = 1e-14;

/** The product of two matrices that are stored by lines. The entries of its lines are unsorted (Gustavson 1978). */
export function product(left: SparseMatrix, right: SparseMatrix, width: number): SparseMatrix {
  const start = new Int32Array(left.start.length);
  const entries = new Entries();
  const sums = new Float64Array(width);
  const terms = new Float64Array(width);
  for (let line = 0; line + 1 < start.length; line++) {
    const reached: number[] = [];
    for (let entry = left.start[line]; entry < left.start[line + 1]; entry++) {
      const factor = left.value[entry];
      for (let at = right.start[left.index[entry]], end = right.start[left.index[entry] + 1]; at < end; at++) {
        const column = right.index[at];
        const term = factor * right.value[at];
        if (terms[column] === 0) reached.push(column);
        sums[column] += term;
        terms[column] += Math.abs(term);
      }
    }
    for (const column of reached) {
      if (Math.abs(sums[column]) > CANCELLATION * terms[column]) entries.add(line, column, sums[column]);
      sums[column] = 0;
      terms[column] = 0;
    }
    start[line + 1] = entries.length;
  }
  return { start, index: entries.index.slice(0, entries.length), value: entries.value.slice(0, entries.length) };
}
