import { InputError } from '../../base/input-error.js';
import { solverOf, type Solver, type SolverSettings } from '../solver.js';
import { search } from './search.js';
import { searchOnThreads } from './threads.js';

/** The built-in local search. Iterations are its moves. */
export function createSolver({ parameters = {} }: SolverSettings): Solver {
  const [unknown] = Object.keys(parameters);
  if (unknown !== undefined) throw new InputError(`the solver "search" has no parameters, and was given "${unknown}"`);
  const solver = solverOf(async (problem, request, log) => {
    const { threads = 1 } = request;
    return {
      proof: await (threads > 1 ? searchOnThreads(problem, request, threads, log) : search(problem, request, log)),
    };
  });
  return { ...solver, isLocal: true };
}
