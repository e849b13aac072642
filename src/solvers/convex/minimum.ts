import type { Budget } from '../../base/budget.js';
import { gradientAt, objectiveAt } from '../../problem/evaluate.js';
import { isFeasible } from '../../problem/feasibility.js';
import { optimalityGapAt } from '../../problem/optimality.js';
import { withoutFixed } from '../../problem/presolve/prepare.js';
import { relaxationOf, rowCount, variableCount, withoutObjective, type Problem } from '../../problem/problem.js';
import { ActiveSet, SHARPNESS } from './active-set.js';
import { beyondMargins, dualBound, provesInfeasible } from './certificates.js';
import { InteriorPoint } from './interior-point.js';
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
/** An interior point is tried once the active set has done this much work, and so much for each variable and row. */
const ACTIVE_SET_WORK = { base: 1e8, perPair: 1e3 };
const LARGEST_FACTORISATION = 2e9;
const INTERIOR_TOLERANCE = 1e-10;

type Answer = ConvexMinimum | 'infeasible' | 'unbounded' | 'unknown';

/** Minimises a convex objective, integrality relaxed. `isGlobal`, `infeasible` and `unbounded` have passed certificates.ts. */
export function minimiseConvex(original: Problem, budget: Budget): Answer {
  const problem = relaxationOf(original);
  const minimise = (target: Problem, sharpness?: number): Answer =>
    ActiveSet.over(target, (solver) => minimiseWith(solver, budget), sharpness);
  const first = minimise(problem);
  if (isProved(first) || budget.remaining() === 0) return first;
  const second = first === 'unknown' ? minimise(beyondMargins(problem)) : first;
  if (isProved(second) || budget.remaining() === 0) return second;
  const sharper = minimise(problem, SHARPNESS);
  return second === 'unknown' || (isProved(sharper) && sharper !== 'infeasible') ? sharper : second;
}

function isProved(answer: Answer): boolean {
  return typeof answer === 'string' ? answer !== 'unknown' : answer.isGlobal;
}

function minimiseWith(solver: ActiveSet, budget: Budget): Answer {
  const { problem } = solver;
  const work = ACTIVE_SET_WORK.base + ACTIVE_SET_WORK.perPair * (variableCount(problem) + rowCount(problem));
  let best = solver.solve(budget, Infinity, work) === 'unfinished' ? byInteriorPoint(problem, budget) : undefined;
  for (let tries = 0; tries < TRIES && !best?.isGlobal; tries++) {
    solver.solve(budget);
    solver.refine();
    const ending = solver.solve(budget);
    if (ending === 'infeasible' && provesInfeasible(problem, solver.contradiction())) return ending;
    if (ending === 'minimum') best = checked(problem, solver.point(), solver.prices()) ?? best;
    if (tries === 0 && !best?.isGlobal && budget.remaining() > 0 && isUnbounded(problem, budget)) return 'unbounded';
    if (ending === 'unfinished') break;
    solver.widenReach(WIDENING);
  }
  return best ?? byInteriorPoint(problem, budget) ?? 'unknown';
}

function byInteriorPoint(problem: Problem, budget: Budget): ConvexMinimum | undefined {
  const free = withoutFixed(problem);
  const solver = free && InteriorPoint.of(free.problem, LARGEST_FACTORISATION);
  if (!solver) return undefined;
  const minimum = solver.solve(budget, INTERIOR_TOLERANCE) && checked(free.problem, solver.point(), solver.prices());
  solver.giveBack();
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
  const solver = new ActiveSet(withoutObjective(problem));
  if (solver.solve(budget) !== 'minimum') return false;
  const x = solver.point();
  return isFeasible(problem, x) && isUnboundedFrom(problem, x, budget);
}
