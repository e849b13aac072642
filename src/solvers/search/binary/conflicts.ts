import { remembered } from '../../../base/remembered.js';
import { builderOnRegionOf } from '../../../problem/builder.js';
import { Entries } from '../../../problem/algebra/entries.js';
import { rowCount, variableCount, type Problem, type SparseMatrix } from '../../../problem/problem.js';
import { largestReach } from '../../../problem/reach.js';
import { linesOfEntries } from '../../../problem/algebra/sparse.js';
import { ROWS } from './tuning.js';

/** A problem whose conflicts are products. `rivals` lists, for each variable, those that it conflicts with. */
export type PricedProblem = Problem & { readonly rivals: SparseMatrix };

/** Whether the problem has the few, long rows that the vectorised kernel is for: none, a cardinality, some knapsacks. */
export function hasFewLongRows(problem: Problem): boolean {
  const rows = rowCount(problem);
  const isFull = problem.rows.index.length >= ROWS.minFill * rows * variableCount(problem);
  return rows <= ROWS.maxOfAnyKind || (rows <= ROWS.maxLong && isFull);
}

/**
 * The problem with a prohibitive product in place of each conflict: a short row that allows at most one of its
 * variables. Its objective is the same at every feasible point. Nothing unless that leaves few, long rows.
 */
export const withConflictsPriced = remembered((problem: Problem): PricedProblem | undefined => {
  const { start, index, value, lower, upper, names } = problem.rows;
  const { first, second, coefficient } = problem.terms;
  const isConflict = (row: number): boolean => {
    const coefficients = value.subarray(start[row], start[row + 1]);
    return (
      coefficients.length <= ROWS.longestConflict &&
      lower[row] <= 0 &&
      coefficients.every((each) => each <= upper[row] && 2 * each > upper[row] * (1 + 1e-5))
    );
  };
  const penalty = ROWS.conflictPenalty * largestReach(problem);
  const products = new Entries();
  const rivals = new Entries();
  const others = builderOnRegionOf({ ...problem, rows: { ...problem.rows, names: [] } });
  for (let row = 0; row < rowCount(problem); row++) {
    const kept = isConflict(row) ? -1 : others.addRow({ name: names[row], lower: lower[row], upper: upper[row] });
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      if (kept >= 0) others.addCoefficient(kept, index[entry], value[entry]);
      else
        for (let other = entry + 1; other < start[row + 1]; other++) {
          products.add(index[entry], index[other], penalty);
          rivals.add(index[entry], index[other], 1);
          rivals.add(index[other], index[entry], 1);
        }
    }
  }
  const { rows } = others.build();
  if (!hasFewLongRows({ ...problem, rows })) return undefined;
  for (let term = 0; term < first.length; term++) products.add(first[term], second[term], coefficient[term]);
  const merged = products.merge(variableCount(problem), variableCount(problem));
  return {
    ...problem,
    rows,
    rivals: rivals.merge(variableCount(problem), variableCount(problem)),
    terms: { first: linesOfEntries(merged), second: merged.index, coefficient: merged.value },
  };
});
