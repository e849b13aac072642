import type { KernelProblem } from '../../../kernels/flip-kernel.js';
import { binaryCosts, rowCount, type Problem } from '../../../problem/problem.js';
import { largestReach } from '../../../problem/reach.js';
import { neighboursOf } from '../../../problem/algebra/sparse.js';
import type { SearchContext } from '../context.js';
import { rowUnits, typicalChange } from './row-prices.js';
import { widenedSides } from './row-state.js';

/** The largest power of two under which no slope can overflow. Integer coefficients stay exact under it. */
export function integerScale(problem: Problem): number {
  return 2 ** Math.floor(Math.log2(2 ** 30 / largestReach(problem)));
}

export function forKernel(context: SearchContext, problem: Problem, scale: number): KernelProblem {
  const { linear, terms, rows } = problem;
  const { lower, upper } = widenedSides(rows);
  const weight = (scale * typicalChange(context)) / rowCount(problem);
  return {
    scale,
    linear: binaryCosts(problem),
    terms,
    neighbours: () => (problem === context.problem ? context.neighbours : neighboursOf(problem)),
    rows: Array.from(rowUnits({ problem }), (unit, row) => {
      const coefficients = new Float64Array(linear.length);
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
        coefficients[rows.index[entry]] = rows.value[entry] / unit;
      return { coefficients, lower: lower[row] / unit, upper: upper[row] / unit, weight };
    }),
  };
}
