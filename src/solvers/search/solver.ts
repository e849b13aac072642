import { InputError } from '../../base/input-error.js';
import type { Solver, SolverSettings } from '../solver.js';
import { searchSolver } from './search.js';
import { searchOnThreads } from './threads.js';

/** The built-in local search. Iterations are its moves. */
export function createSolver({ parameters = {} }: SolverSettings): Solver {
  const [unknown] = Object.keys(parameters);
  if (unknown !== undefined) throw new InputError(`the solver "search" has no parameters, and was given "${unknown}"`);
  const alone = searchSolver();
  return {
    solve(problem, request) {
      const { threads = 1 } = request;
      return threads > 1 ? searchOnThreads(problem, request, threads) : alone.solve(problem, request);
    },
    isLocal: true,
  };
}
