import { concavityOf } from '../../problem/convex/convexity.js';
import { objectiveTermsAt } from '../../problem/evaluate.js';
import type { IncumbentLog } from '../../problem/incumbents.js';
import { nearZero } from '../../problem/integers/shift.js';
import { objectiveSizeAt, wholeGapAt } from '../../problem/optimality.js';
import { objectiveRange } from '../../problem/presolve/ranges.js';

// How far the bound of a solver's tree can be believed. The log's problem is the scaled one that the solver was given.

/** What a solver can tell apart in the objective: this much, and this share of its largest term. */
const RESOLUTION = 1e-6;
const RELATIVE_RESOLUTION = 1e-13;
/** Solvers compare two values as equal within this share of their terms, so a cutoff may pass over such a gain. */
const CUTOFF_TOLERANCE = 1e-9;
/** An optimum may differ from a solver's bound by this share, as the solver lets each row be missed by 1e-6. */
const GAP = 1e-5;

/** Whether the best solution is as low as a solver's bound, to within its tolerances, and those are fine enough to tell. */
export function meetsBound(log: IncumbentLog, bound: number): boolean {
  const { gap, error } = marginsOf(log);
  return error <= gap && Math.abs(log.cutoff(0) - bound) <= gap;
}

/** A solver's bound, lowered where its tolerances could matter. Nothing if the best solution refutes it. */
export function believedBound(log: IncumbentLog, bound: number): number | undefined {
  const { gap, error } = marginsOf(log);
  const believed = error <= gap ? bound : bound - error;
  return Number.isFinite(believed) && bound <= log.cutoff(0) + gap ? believed : undefined;
}

/** The gap that an optimum may have, and how far above the optimum the solver's bound may lie. */
function marginsOf({ problem, best, origin }: IncumbentLog): { gap: number; error: number } {
  const { small, largest } = objectiveRange(problem);
  const resolution = largest > 0 ? Math.max(RESOLUTION, RELATIVE_RESOLUTION * largest) : 0;
  const own = origin.log.best;
  if (!best || !own) return { gap: resolution, error: resolution + concavityOf(problem) };
  const { objectiveScale } = origin.reformulation;
  const ownPoint = nearZero(origin.log.problem, own.x);
  const size = objectiveSizeAt(...ownPoint) / objectiveScale;
  const terms = objectiveTermsAt(problem, best.x);
  const tolerated = GAP * size + 10 * Math.min(resolution, GAP * Math.max(size, small)) + RELATIVE_RESOLUTION * terms;
  const whole = wholeGapAt(...ownPoint, GAP) / objectiveScale;
  return { gap: Math.min(tolerated, whole), error: resolution + CUTOFF_TOLERANCE * terms + concavityOf(problem) };
}
