import { minimiseContinuous } from '../continuous/minimise.js';
import type { Budget } from '../control/budget.js';
import type { RelaxedPoint } from '../highs/linear-program.js';
import type { Problem } from '../problem/problem.js';

export interface Relaxation {
  /** Absent when the relaxed problem is infeasible or unbounded, or the time ran out first. */
  readonly point?: RelaxedPoint;
}

/** A local solution of the problem with its binaries free to lie between 0 and 1. */
export async function relax(problem: Problem, budget: Budget): Promise<Relaxation> {
  const minimum = await minimiseContinuous(problem, budget);
  return typeof minimum === 'string' ? {} : { point: { x: minimum.x, reducedCosts: minimum.reducedCosts } };
}
