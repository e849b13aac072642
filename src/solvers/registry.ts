import type { SolverName } from './names.js';
import type { Solver, SolverSettings } from './solver.js';

// The build leaves this file out of each stage's code hash and hashes each solver on its own,
// so that a change to one solver reruns only the tasks that call it.
const MODULES: Record<SolverName, () => Promise<{ load(settings: SolverSettings): Solver | Promise<Solver> }>> = {
  search: () => import('./search/solver.js'),
  highs: () => import('./highs/solver.js'),
  scip: () => import('./external/scip/solver.js'),
  gurobi: () => import('./external/gurobi.js'),
};

/** Loading is part of starting the program, so it is done before a method's clock starts. */
export async function loadSolver(name: SolverName, settings: SolverSettings = {}): Promise<Solver> {
  return (await MODULES[name]()).load(settings);
}
