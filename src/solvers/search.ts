import { Random } from '../control/random.js';
import { InputError } from '../files/input-error.js';
import { isPureBinary } from '../problem/problem.js';
import { enumerate, isEnumerable } from '../search/enumerate.js';
import { mixedSearch } from '../search/mixed.js';
import { tabuSearch } from '../search/tabu.js';
import { solverOf, type Solver, type SolverSettings } from './solver.js';

/** The built-in local search. Iterations are its moves. */
export function load({ parameters = {} }: SolverSettings): Solver {
  const [unknown] = Object.keys(parameters);
  if (unknown !== undefined) throw new InputError(`the solver "search" has no parameters, and was given "${unknown}"`);
  return solverOf(async (problem, { budget, seed }, log) => {
    const random = new Random('search', seed);
    const report = (x: Float64Array): void => void log.offer(x);
    if (!isPureBinary(problem)) return { proof: await mixedSearch(problem, budget, random, log) };
    if (isEnumerable(problem)) {
      enumerate(problem, report);
      return { proof: log.best ? 'optimal' : 'infeasible' };
    }
    tabuSearch(problem, budget, random, report);
    return {};
  });
}
