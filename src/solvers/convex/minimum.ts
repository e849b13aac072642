import type { Budget } from '../../base/budget.js';
import { gradientAt, objectiveAt, objectiveTermsAt } from '../../problem/evaluate.js';
import { isFeasible } from '../../problem/feasibility.js';
import { withoutFixed } from '../../problem/presolve/prepare.js';
import { objectiveRange } from '../../problem/presolve/ranges.js';
import { rowCount, variableCount, withLinearObjective, type Problem } from '../../problem/problem.js';
import { ActiveSet } from './active-set.js';
import { dualBound, provesInfeasible } from './certificates.js';
import { interiorPoint } from './interior-point.js';
import { isUnboundedFrom } from './rays.js';

export interface ConvexMinimum {
  readonly x: Float64Array;
  readonly reducedCosts: Float64Array;
  /** No point is lower. */
  readonly bound: number;
  /** Whether the bound shows x to be the minimum. */
  readonly isGlobal: boolean;
}

/** Each try lets variables without a bound go this many times further. */
const WIDENING = 1e3;
const TRIES = 4;
/** An interior point is tried once the active set has done this much work for each variable and row. */
const PATIENCE = 1e4;
const INTERIOR_TOLERANCE = 1e-10;
/** An optimum may lie above its bound by these shares of its value, and of the objective's terms. */
const GAP = 1e-6;
const GAP_IN_TERMS = 1e-11;

/** Minimises a convex objective, binaries relaxed. `isGlobal`, `infeasible` and `unbounded` have passed certificates.ts. */
export function minimiseConvex(
  original: Problem,
  budget: Budget,
): ConvexMinimum | 'infeasible' | 'unbounded' | 'unknown' {
  const problem = original.isBinary.includes(1) ? { ...original, isBinary: original.isBinary.map(() => 0) } : original;
  return ActiveSet.over(problem, (solver) => minimiseWith(solver, budget));
}

function minimiseWith(solver: ActiveSet, budget: Budget): ReturnType<typeof minimiseConvex> {
  const { problem } = solver;
  const patience = PATIENCE * (variableCount(problem) + rowCount(problem)) + PATIENCE ** 2;
  let best = solver.solve(budget, Infinity, patience) === 'unfinished' ? fromInside(problem, budget) : undefined;
  for (let tries = 0; tries < TRIES && !best?.isGlobal; tries++) {
    solver.solve(budget);
    solver.refine();
    const ending = solver.solve(budget);
    if (ending === 'unfinished') break;
    if (ending === 'infeasible' && provesInfeasible(problem, solver.contradiction())) return ending;
    if (ending === 'minimum') best = checked(problem, solver.point(), solver.prices()) ?? best;
    if (tries === 0 && ending === 'minimum' && !best?.isGlobal && isUnbounded(problem, budget)) return 'unbounded';
    solver.widenReach(WIDENING);
  }
  return best ?? fromInside(problem, budget) ?? 'unknown';
}

/** How far above a bound a point's objective may lie, for the point to count as optimal. */
export function optimalityGapAt(problem: Problem, x: Float64Array): number {
  const objective = objectiveAt(problem, x);
  const size = Math.min(Math.abs(objective), Math.abs(objective - problem.constant));
  return GAP * size + GAP_IN_TERMS * (objectiveTermsAt(problem, x) + objectiveRange(problem).small);
}

function fromInside(problem: Problem, budget: Budget): ConvexMinimum | undefined {
  const free = withoutFixed(problem);
  const point = free && interiorPoint(free.problem, budget, INTERIOR_TOLERANCE);
  const minimum = free && point && checked(free.problem, point.x, point.prices);
  if (!minimum) return undefined;
  const fixedPart = free.lift(new Float64Array(minimum.x.length));
  const reducedCosts = free.lift(minimum.reducedCosts).map((cost, variable) => cost - fixedPart[variable]);
  return { ...minimum, x: free.lift(minimum.x), reducedCosts };
}

function checked(problem: Problem, point: Float64Array, prices: Float64Array): ConvexMinimum | undefined {
  const { rows, lower, upper } = problem;
  const x = point.map((value, k) => Math.min(upper[k], Math.max(lower[k], value)));
  if (!isFeasible(problem, x)) return undefined;
  const reducedCosts = gradientAt(problem, x);
  prices.forEach((price, row) => {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      reducedCosts[rows.index[entry]] -= price * rows.value[entry];
  });
  const bound = dualBound(problem, x, prices);
  return { x, reducedCosts, bound, isGlobal: objectiveAt(problem, x) - bound <= optimalityGapAt(problem, x) / 2 };
}

/** The ray starts from a point near zero, as far out a relative tolerance would let any point pass. */
function isUnbounded(problem: Problem, budget: Budget): boolean {
  const solver = new ActiveSet(withLinearObjective(problem, new Float64Array(variableCount(problem))));
  if (solver.solve(budget) !== 'minimum') return false;
  const x = solver.point();
  return isFeasible(problem, x) && isUnboundedFrom(problem, x, budget);
}
