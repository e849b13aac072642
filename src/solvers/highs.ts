import { isConvex } from '../continuous/convexity.js';
import { solveConvexProgram } from '../highs/convex-program.js';
import { solveMilp } from '../highs/milp.js';
import { loadHighs } from '../highs/runtime.js';
import { linearise, obstacleToLinearising } from '../problem/linearise.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import { solverOf, type Solver } from './solver.js';

/** HiGHS on an exact linearisation, or on a convex problem with no binaries. Iterations are its nodes. */
export async function load(): Promise<Solver> {
  await loadHighs();
  return solverOf(async (problem, { budget, seed }, log) => {
    const obstacle = obstacleToLinearising(problem);
    if (!obstacle) return solveMilp(linearise(problem), { budget, seed, onSolution: (x) => log.offer(x) });
    if (problem.isBinary.includes(1) || !isConvex(problem)) {
      throw new UnsupportedProblem(`highs cannot take this problem, as ${obstacle}. The solver "search" can.`);
    }
    const minimum = await solveConvexProgram(problem, budget);
    if (typeof minimum === 'string') return minimum === 'unknown' ? undefined : minimum;
    log.offer(minimum.x);
    return 'optimal';
  });
}
