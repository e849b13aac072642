import type { Budget } from '../../base/budget.js';
import type { IncumbentLog } from '../../problem/incumbents.js';
import { objectiveRange } from '../../problem/presolve/ranges.js';
import { objectiveScaleFor } from '../../problem/presolve/scaling.js';
import { variableCount, withLinearObjective, type Problem } from '../../problem/problem.js';
import { completeContinuous } from '../continuous/complete.js';
import { minimiseConvex } from '../convex/minimum.js';
import type { Claim } from '../exact/audit.js';
import { meetsBound } from '../exact/trust.js';
import { solveMilp, type MilpRequest } from '../highs/milp.js';
import type { OuterApproximation } from './approximation.js';

/** The share of the time for the relaxation, whose tangents keep the first MILP bounded. */
const RELAXATION_SHARE = 0.1;
/** A round may take this share of the time left, and all of it once the last round has found nothing better. */
const ROUND_SHARE = 0.4;
/** A round ends at this share of the gap that the last one left, as its MILP is about to be replaced. */
const GAP_SHARE = 0.1;
const FIRST_GAP = 0.01;
/** Of each round's solutions, the last so many are completed. */
const COMPLETED = 3;
/** HiGHS stops so long before the limit, which leaves time to complete its last solution. */
const RESERVED_SECONDS = 0.1;

/** Solves the MILP, gives its binaries their best continuous values, adds the tangents there, and begins again. */
export async function solveByRounds(
  problem: Problem,
  approximation: OuterApproximation,
  request: Omit<MilpRequest, 'onSolution' | 'start'>,
  log: IncumbentLog,
): Promise<Claim> {
  const { budget } = request;
  const relaxed = minimiseConvex(approximation.convex, budget.portion({ seconds: RELAXATION_SHARE * budget.seconds }));
  if (typeof relaxed !== 'string') approximation.touch(relaxed.x);
  let bound = typeof relaxed === 'string' ? -Infinity : relaxed.bound;
  let nodes = 0;
  let gap = FIRST_GAP;
  let share = ROUND_SHARE;
  while (!budget.isSpent(nodes)) {
    const before = log.best;
    const found: Float64Array[] = [];
    const verdict = await solveScaled(approximation.milp(), {
      ...request,
      budget: roundOf(budget, before ? share : 1, nodes),
      parameters: { mip_rel_gap: gap, ...request.parameters },
      start: before?.x,
      onSolution(x) {
        found.push(x);
        log.offer(x);
      },
    });
    nodes += Math.max(1, verdict.nodes ?? 0);
    let isRefined = false;
    for (const x of found.slice(-COMPLETED).reverse()) {
      const completed = await completeContinuous(problem, x, budget.portion({}));
      if (completed === 'unbounded') return { proof: completed, rejected: { x } };
      if (typeof completed !== 'string') log.offer(completed);
      for (const point of [x, completed]) if (typeof point !== 'string' && approximation.touch(point)) isRefined = true;
    }
    if (verdict.proof === 'infeasible') return { proof: verdict.proof };
    bound = Math.max(bound, verdict.bound ?? -Infinity);
    const { best } = log;
    if (meetsBound(log, bound)) return { proof: 'optimal', bound };
    if (!isRefined && (verdict.proof === 'unbounded' || (verdict.proof && gap === 0)))
      return { ...boundOf(bound), hasGivenUp: true };
    if (!verdict.proof && share === 1) break;
    if (!verdict.proof && best === before) share = 1;
    // Tolerances may leave the bound above the best solution.
    const left = best && isRefined && best.objective > bound ? (best.objective - bound) / Math.abs(best.objective) : 0;
    gap = Math.min(gap, GAP_SHARE * left);
  }
  return boundOf(bound);
}

/** The MILP's costs differ from those of the problem, so they are scaled again. Its variables and rows need no more. */
export async function solveScaled(milp: Problem, request: MilpRequest): ReturnType<typeof solveMilp> {
  const scale = objectiveScaleFor(objectiveRange(milp, new Float64Array(variableCount(milp)).fill(1)));
  const linear = milp.linear.map((cost) => cost / scale);
  const verdict = await solveMilp({ ...withLinearObjective(milp, linear), constant: milp.constant / scale }, request);
  return { ...verdict, bound: verdict.bound === undefined ? undefined : verdict.bound * scale };
}

/** Under an iteration budget the clock must decide nothing, or a run would not repeat. */
function roundOf(budget: Budget, share: number, nodes: number): Budget {
  const left = budget.remaining();
  const seconds = Number.isFinite(budget.iterations) ? left : share * Math.max(left - RESERVED_SECONDS, left / 2);
  return budget.portion({ seconds, iterations: budget.iterations - nodes });
}

function boundOf(bound: number): Claim {
  return Number.isFinite(bound) ? { bound } : {};
}
