import { gradientAt } from '../../problem/evaluate.js';
import type { Problem, SparseMatrix } from '../../problem/problem.js';
import { membersOf } from '../../problem/algebra/sparse.js';

interface Structure {
  readonly problem: Problem;
  readonly neighbours: SparseMatrix;
  readonly columns: SparseMatrix;
}

/**
 * The variables on which two feasible binary points differ fall into parts that share no product and no row. Each part
 * can be taken from either point, so the result has the better side of every part. Nothing if that is just `base`.
 */
export function recombine(
  { problem, neighbours, columns }: Structure,
  base: Float64Array,
  other: Float64Array,
): Float64Array | undefined {
  const gradient = gradientAt(problem, base);
  const isSeen = new Uint8Array(base.length);
  const isRowSeen = new Uint8Array(problem.rows.lower.length);
  let child: Float64Array | undefined;
  for (let seed = 0; seed < base.length; seed++) {
    if (isSeen[seed] || base[seed] === other[seed]) continue;
    const part = [seed];
    const reach = (variable: number): void => {
      if (isSeen[variable] || base[variable] === other[variable]) return;
      isSeen[variable] = 1;
      part.push(variable);
    };
    isSeen[seed] = 1;
    let change = 0;
    for (const variable of part) {
      const step = other[variable] - base[variable];
      change += step * gradient[variable] + problem.diagonal[variable];
      for (let entry = neighbours.start[variable]; entry < neighbours.start[variable + 1]; entry++) {
        const partner = neighbours.index[entry];
        change += (neighbours.value[entry] * step * (other[partner] - base[partner])) / 2;
        reach(partner);
      }
      for (const row of membersOf(columns, variable)) {
        if (isRowSeen[row]) continue;
        isRowSeen[row] = 1;
        membersOf(problem.rows, row).forEach(reach);
      }
    }
    if (change >= 0) continue;
    child ??= base.slice();
    for (const variable of part) child[variable] = other[variable];
  }
  return child;
}
