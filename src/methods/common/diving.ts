import type { Outcome } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import type { Fixings } from '../../problem/restrict.js';
import { solveWithFixings, type Solver, type SolveRequest } from '../../solvers/solver.js';

export const USUAL_FIX_RATIO = 0.7;

/** Solves what the fixings leave. A subproblem's optimum or infeasibility proves nothing about the whole. */
export async function dive(
  problem: Problem,
  fixings: Fixings,
  solver: Solver,
  request: SolveRequest,
): Promise<Outcome> {
  const outcome = await solveWithFixings(solver, problem, fixings, request);
  return fixings.size === 0 ? outcome : withoutProofs(outcome);
}

/** The outcome of a part of the problem, as one of the whole. */
export function withoutProofs(outcome: Outcome): Outcome {
  if (outcome.status === 'unbounded') return outcome;
  return { ...outcome, bound: undefined, status: outcome.incumbents.length > 0 ? 'feasible' : 'unknown' };
}
