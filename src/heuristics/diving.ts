import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { Fixings } from '../problem/restrict.js';
import { solveWithFixings, type Solver, type SolveRequest } from '../solvers/solver.js';

export const USUAL_FIX_RATIO = 0.7;

/** Solves what the fixings leave. A subproblem's optimum or infeasibility proves nothing about the whole. */
export async function dive(
  problem: Problem,
  fixings: Fixings,
  solver: Solver,
  request: SolveRequest,
): Promise<Outcome> {
  const outcome = await solveWithFixings(solver, problem, fixings, request);
  if (fixings.size === 0 || outcome.status === 'unbounded') return outcome;
  return { ...outcome, status: outcome.incumbents.length > 0 ? 'feasible' : 'unknown' };
}
