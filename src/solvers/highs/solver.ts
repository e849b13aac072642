import { isConvex } from '../../problem/convexity.js';
import { linearise, obstacleToLinearising } from '../../problem/linearise.js';
import { UnsupportedProblem } from '../../problem/unsupported.js';
import { solverOf, type Solver, type SolverSettings } from '../solver.js';
import { solveConvexProgram } from './convex-program.js';
import { solveMilp } from './milp.js';
import { loadHighs } from './runtime.js';

/** HiGHS on an exact linearisation, or on a convex problem with no binaries. Iterations are its nodes. */
export async function createSolver({ parameters, onLog }: SolverSettings): Promise<Solver> {
  await loadHighs();
  return solverOf(async (problem, { budget, seed, start }, log) => {
    const obstacle = obstacleToLinearising(problem);
    if (!obstacle)
      return solveMilp(linearise(problem), { budget, seed, start, parameters, onLog, onSolution: (x) => log.offer(x) });
    if (problem.isBinary.includes(1) || !isConvex(problem)) {
      throw new UnsupportedProblem(
        `highs cannot take this problem, as ${obstacle}. The solvers "search", "scip" and "gurobi" can.`,
      );
    }
    const minimum = await solveConvexProgram(problem, budget);
    if (typeof minimum === 'string') return minimum === 'unknown' ? {} : { proof: minimum };
    log.offer(minimum.x);
    return { proof: 'optimal' };
  });
}

export async function libraryVersion(): Promise<string> {
  return (await loadHighs()).version.string;
}
