import { Budget } from '../../base/budget.js';
import { gradientAt } from '../../problem/evaluate.js';
import { withBits } from '../../problem/integers/bits.js';
import { relaxationOf, type Problem } from '../../problem/problem.js';
import { minimiseContinuous, withinReach } from '../../solvers/continuous/minimise.js';
import { LinearProgram, type RelaxedPoint } from '../../solvers/highs/linear-program.js';
import type { Solver, SolveRequest } from '../../solvers/solver.js';

export interface Relaxation {
  /** Absent when the relaxed problem is infeasible or unbounded, or the time ran out first. */
  readonly point?: RelaxedPoint;
}

/** One computed earlier. A method that uses it is charged the seconds that it took. */
export type TimedRelaxation = Relaxation & { readonly seconds: number };

/** The share of the time that a method may spend on its own relaxation. */
const RELAXATION_SHARE = 0.25;

/** The relaxed point for a timed method, which pays for it whether or not it was computed earlier. */
export async function paidRelaxation(problem: Problem, budget: Budget, earlier?: TimedRelaxation): Promise<Relaxation> {
  budget.charge(earlier?.seconds ?? 0);
  return earlier ?? relax(problem, budget.portion({ seconds: RELAXATION_SHARE * budget.seconds }));
}

/** A local solution of the problem with its binaries and bits free to lie between 0 and 1, by Frank-Wolfe. */
export async function relax(problem: Problem, budget: Budget): Promise<Relaxation> {
  const minimum = await minimiseContinuous(withBits(problem).problem, budget);
  return typeof minimum === 'string' ? {} : { point: { x: minimum.x, reducedCosts: minimum.reducedCosts } };
}

/** The same by the solver's own local method, such as Ipopt through SCIP, where it has one. */
export async function relaxWith(solver: Solver, problem: Problem, request: SolveRequest): Promise<Relaxation> {
  if (!solver.own?.local) return relax(problem, request.budget);
  const { incumbents, status } = await solver.own.local.solve(relaxationOf(problem), request);
  const x = incumbents.at(-1)?.x;
  if (!x || status === 'unbounded') return {};
  const gradient = gradientAt(problem, x);
  const prices = await LinearProgram.over(withinReach(problem, x), (program) =>
    program.minimise(gradient, new Budget({ seconds: request.budget.seconds })),
  );
  return { point: { x, reducedCosts: typeof prices === 'string' ? gradient : prices.reducedCosts } };
}
