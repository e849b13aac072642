import type { Random } from '../../../base/random.js';
import { packingRowsOf } from '../../../problem/rows/packing.js';
import type { Problem } from '../../../problem/problem.js';
import { columnsOf, membersOf } from '../../../problem/algebra/sparse.js';

/** Some of the ones, and every zero that only they keep out of its packing rows, until there are about `size`. */
export function released(problem: Problem, ones: readonly number[], size: number, random: Random): Set<number> {
  const columns = columnsOf(problem);
  const isPacking = packingRowsOf(problem);
  const isFull = new Uint8Array(isPacking.length);
  for (const one of ones) for (const row of membersOf(columns, one)) isFull[row] = isPacking[row];
  const chosen = new Set<number>();
  for (let draws = 0; draws < size && chosen.size < size && ones.length > 0; draws++) {
    const opened = membersOf(columns, ones[random.below(ones.length)]).filter((row) => isFull[row]);
    for (const row of opened) isFull[row] = 0;
    for (const row of opened) {
      for (const member of membersOf(problem.rows, row))
        if (!membersOf(columns, member).some((other) => isFull[other])) chosen.add(member);
    }
  }
  return chosen;
}
