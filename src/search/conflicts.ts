import { builderOnRegionOf } from '../problem/builder.js';
import { Entries } from '../problem/entries.js';
import { rowCount, variableCount, type Problem } from '../problem/problem.js';
import { linesOfEntries } from '../problem/sparse.js';

/** So many times the most that the objective can gain by one variable. */
const PENALTY = 1.01;
/** A longer row that allows one of its variables would add too many products. */
const LONGEST = 8;

/**
 * The problem with a prohibitive product in place of each conflict: a short row that allows at most one of its
 * variables. Its objective is the same at every feasible point. Nothing if it has no conflicts.
 */
export function withConflictsPriced(problem: Problem): Problem | undefined {
  const { start, index, value, lower, upper, names } = problem.rows;
  const { first, second, coefficient } = problem.terms;
  const isConflict = (row: number): boolean => {
    const coefficients = value.subarray(start[row], start[row + 1]);
    return (
      coefficients.length <= LONGEST &&
      lower[row] <= 0 &&
      coefficients.every((each) => each <= upper[row] && 2 * each > upper[row] * (1 + 1e-5))
    );
  };
  const reach = problem.linear.map((cost, variable) => Math.abs(cost + problem.diagonal[variable]));
  const products = new Entries();
  for (let term = 0; term < first.length; term++) {
    reach[first[term]] += Math.abs(coefficient[term]);
    reach[second[term]] += Math.abs(coefficient[term]);
    products.add(first[term], second[term], coefficient[term]);
  }
  const penalty = PENALTY * (reach.reduce((a, b) => Math.max(a, b)) || 1);
  const others = builderOnRegionOf({ ...problem, rows: { ...problem.rows, names: [] } });
  for (let row = 0; row < rowCount(problem); row++) {
    const kept = isConflict(row) ? -1 : others.addRow({ name: names[row], lower: lower[row], upper: upper[row] });
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      if (kept >= 0) others.addCoefficient(kept, index[entry], value[entry]);
      else
        for (let other = entry + 1; other < start[row + 1]; other++) products.add(index[entry], index[other], penalty);
    }
  }
  if (others.rows.length === rowCount(problem)) return undefined;
  const merged = products.merge(variableCount(problem), variableCount(problem));
  return {
    ...problem,
    rows: others.build().rows,
    terms: { first: linesOfEntries(merged), second: merged.index, coefficient: merged.value },
  };
}
