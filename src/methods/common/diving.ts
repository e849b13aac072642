import type { Outcome } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import type { Fixings } from '../../problem/restrict.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';
import { solveWithFixings, type Solver, type SolveRequest } from '../../solvers/solver.js';
import type { MethodSettings } from '../method.js';
import { paidRelaxation } from './relaxation.js';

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

/** Dives on what `fixingsAt` takes from the relaxation. Without a relaxed point there is nothing to fix by. */
export async function diveOnRelaxation(
  problem: Problem,
  { solver, relaxation }: MethodSettings,
  request: SolveRequest,
  fixingsAt: (point: RelaxedPoint) => Fixings,
): Promise<Outcome> {
  const { point } = await paidRelaxation(problem, request.budget, relaxation);
  if (!point) return { status: 'unknown', incumbents: [] };
  return dive(problem, fixingsAt(point), solver, request);
}
