import { hasConvexRemainder } from '../../problem/convex/convexity.js';
import { withBitsFor } from '../../problem/integers/bits.js';
import { withIntegersShifted } from '../../problem/integers/shift.js';
import { linearise, obstacleToLinearising, unboundedFactorIn } from '../../problem/convex/linearise.js';
import { discreteMaskOf, hasIntegers, integersOf, type Problem } from '../../problem/problem.js';
import { productSizesOf } from '../../problem/reach.js';
import type { Reformulation } from '../../problem/reformulation.js';
import { UnsupportedProblem } from '../../problem/unsupported.js';
import { audited, type Claim, type ClaimingEngine } from '../exact/audit.js';
import { solveMilp } from '../highs/milp.js';
import { loadHighs } from '../highs/runtime.js';
import { solverOf, type Solver, type SolverSettings } from '../solver.js';
import { OuterApproximation } from './approximation.js';
import { solveByRounds } from './rounds.js';

/** HiGHS on an exact linearisation, or on an outer approximation of convex terms. Iterations are its nodes. */
export async function createSolver({ parameters, onLog }: SolverSettings): Promise<Solver> {
  await loadHighs();
  const engine: ClaimingEngine = async (problem, { budget, seed, start }, log) => {
    const request = { budget, seed, parameters, onLog };
    if (!obstacleToLinearising(problem)) {
      let rejected: Claim['rejected'];
      const onSolution = (x: Float64Array): void => {
        if (!log.offer(x) && !log.admits(x)) rejected = { x };
      };
      return { ...(await solveMilp(linearise(problem), { ...request, start, onSolution })), rejected };
    }
    // HiGHS's own QP solver adds 1e-7 to the Hessian and takes no binaries, so it is not used.
    if (!discreteMaskOf(problem).includes(1) && hasConvexRemainder(problem)) return { hasGivenUp: true };
    const approximation = OuterApproximation.of(problem);
    if (approximation) return solveByRounds(problem, approximation, request, log);
    throw new UnsupportedProblem(
      `highs cannot take this problem, as ${obstacleIn(problem)}. The solvers "search", "scip" and "gurobi" can.`,
    );
  };
  // Under a cutoff, HiGHS's verdict is only of the solutions below it.
  const withoutClaims: ClaimingEngine = async (...job) => {
    const { proof, bound, ...rest } = await engine(...job);
    return { ...rest, hasGivenUp: rest.hasGivenUp ?? proof !== undefined };
  };
  return solverOf(
    audited('highs', parameters?.objective_bound === undefined ? engine : withoutClaims),
    rewriteIntegers,
  );
}

/** HiGHS takes integers as they are. Only where their products are not convex do the factors become bits. */
function rewriteIntegers(problem: Problem): Reformulation {
  if (!hasIntegers(problem) || hasConvexRemainder(problem)) return withIntegersShifted(problem);
  const { sums } = productSizesOf(problem);
  const factors = integersOf(problem).filter((k) => sums[k] > 0 || problem.diagonal[k] < 0);
  return withBitsFor(problem, factors);
}

export { loadHighs as libraryVersion };

function obstacleIn(problem: Problem): string {
  const unbounded = hasConvexRemainder(problem) ? unboundedFactorIn(problem) : undefined;
  if (unbounded !== undefined)
    return `the unbounded variable ${problem.variableNames[unbounded]} is multiplied by a binary`;
  return `${obstacleToLinearising(problem)}, and the objective is not shown to be convex in the continuous variables`;
}
