import type { KernelProblem } from '../../kernels/flip-kernel.js';
import { slackOfSide } from '../../problem/feasibility.js';
import { rowCount, type Problem } from '../../problem/problem.js';
import { largestReach } from '../../problem/reach.js';
import { neighboursOf } from '../../problem/sparse.js';
import type { SearchContext } from './context.js';
import { rowUnits, typicalChange } from './row-prices.js';

/** The largest power of two under which no slope can overflow. Integer coefficients stay exact under it. */
export function integerScale(problem: Problem): number {
  return 2 ** Math.floor(Math.log2(2 ** 30 / largestReach(problem)));
}

export function forKernel(context: SearchContext, problem: Problem, scale: number): KernelProblem {
  const { linear, diagonal, terms, rows } = problem;
  const weight = (scale * typicalChange(context)) / rowCount(problem);
  return {
    scale,
    linear: linear.map((cost, variable) => cost + diagonal[variable]),
    terms,
    neighbours: () => (problem === context.problem ? context.neighbours : neighboursOf(problem)),
    rows: Array.from(rowUnits({ problem }), (unit, row) => {
      const coefficients = new Float64Array(linear.length);
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
        coefficients[rows.index[entry]] = rows.value[entry] / unit;
      const widened = (side: number, sign: number): number => (side + sign * slackOfSide(side)) / unit;
      return { coefficients, lower: widened(rows.lower[row], -1), upper: widened(rows.upper[row], 1), weight };
    }),
  };
}
