import { Random } from '../control/random.js';
import { isPureBinary } from '../problem/problem.js';
import { enumerate, isEnumerable } from '../search/enumerate.js';
import { mixedSearch } from '../search/mixed.js';
import { tabuSearch } from '../search/tabu.js';
import { solverOf, type Solver } from './solver.js';

/** The built-in local search. Iterations are its moves. */
export function load(): Solver {
  return solverOf(async (problem, { budget, seed }, log) => {
    const random = new Random('search', seed);
    const report = (x: Float64Array): void => void log.offer(x);
    if (!isPureBinary(problem)) return mixedSearch(problem, budget, random, log);
    if (isEnumerable(problem)) {
      enumerate(problem, report);
      return log.best ? 'optimal' : 'infeasible';
    }
    tabuSearch(problem, budget, random, report);
    return undefined;
  });
}
