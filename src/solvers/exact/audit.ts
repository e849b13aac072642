import { Budget } from '../../base/budget.js';
import { hasConvexRemainder, isConvex } from '../../problem/convex/convexity.js';
import type { IncumbentLog, Verdict } from '../../problem/incumbents.js';
import { wideRangeIn } from '../../problem/presolve/ranges.js';
import { discreteMaskOf, hasIntegers, type Problem } from '../../problem/problem.js';
import { remainderAt } from '../../problem/remainder.js';
import { offerCompleted } from '../continuous/complete.js';
import { minimiseConvex } from '../convex/minimum.js';
import { isUnboundedFrom } from '../convex/rays.js';
import type { Engine, SolveRequest } from '../solver.js';
import { isQuickToProve, ownProof } from './own-proof.js';
import { believedBound, meetsBound } from './trust.js';

/** A claim that comes at the limit still gets this long to be checked. */
const SECONDS_TO_CHECK = 0.25;
/** Our own search for a proof ends after this much work, some seconds' worth, even if time is left. */
const WORK_FOR_A_PROOF = 3e9;
const WORK_FOR_A_FIRST_TRY = 1e8;

/** What a solver says, before it is checked. */
export interface Claim extends Verdict {
  /** Whether it stopped early without a proof, so that we should search for one. */
  readonly hasGivenUp?: boolean;
  /** Its best point that the log rejected, as when a binary was whole only within a tolerance. */
  readonly rejected?: { readonly x: Float64Array; readonly time?: number };
}

export type ClaimingEngine = (problem: Problem, request: SolveRequest, log: IncumbentLog) => Promise<Claim>;

/**
 * Checks a complete solver's claims. One that fails, or that the problem's numbers put in doubt, is replaced by a proof
 * of our own if that is found in the time left, and is otherwise dropped with a warning.
 */
export function audited(name: string, engine: ClaimingEngine): Engine {
  return async (problem, request, log) => {
    const isIllScaled = wideRangeIn(problem) !== undefined;
    const isSmall = isQuickToProve(log);
    // The solver's proof would not be trusted and could take all the time, so ours is tried first.
    if (isIllScaled && isSmall) {
      const { proof } = await ownProof(log, request.budget, WORK_FOR_A_FIRST_TRY);
      if (proof) return { proof };
    }
    const claim = await engine(problem, request, log);
    const { proof, bound, statistics, rejected } = claim;
    const seconds = Math.max(request.budget.remaining(), SECONDS_TO_CHECK);
    const budget = new Budget({ seconds }, request.budget.cancellation);
    const isUnbounded =
      (rejected && (await offerCompleted(problem, rejected.x, log, budget, rejected.time))) ||
      (proof === 'unbounded' && hasIntegerRay(log, budget)) ||
      (proof && log.best && (await correctBest(problem, log.best.x, log, budget)));
    if (isUnbounded) return { proof: 'unbounded', statistics };
    const isTrusted = !isIllScaled && holds(problem, claim, log);
    const isWorthProving = isTrusted ? isSmall : proof || claim.hasGivenUp || isConvexProgram(problem);
    const work = isTrusted ? WORK_FOR_A_FIRST_TRY : WORK_FOR_A_PROOF;
    const own = isWorthProving ? await ownProof(log, budget, work) : { isOver: false };
    if (own.proof) return { proof: own.proof, statistics };
    // If our own tree search ended without a proof, the numbers are too inexact for the solver's proof as well.
    if (isTrusted && !own.isOver && holds(problem, claim, log)) return { proof, statistics };
    const isBoundKept = bound !== undefined && !isIllScaled && !own.isOver && proof !== 'unbounded';
    const said = proof === 'optimal' ? 'solved' : proof;
    return {
      bound: isBoundKept ? believedBound(log, bound) : undefined,
      statistics,
      warning:
        proof && !isIllScaled ? `${name} called the problem ${said}, but that could not be confirmed.` : undefined,
    };
  };
}

/** Solves the best point's remainder exactly, as a solver's tolerances may have made its value too low. */
async function correctBest(
  problem: Problem,
  x: Float64Array,
  log: IncumbentLog,
  budget: Budget,
): Promise<'unbounded' | undefined> {
  if (!discreteMaskOf(problem).includes(0)) return undefined;
  const rest = hasConvexRemainder(problem) || hasIntegers(problem) ? remainderAt(problem, x) : undefined;
  if (!rest || !isConvex(rest.problem)) return offerCompleted(problem, x, log, budget);
  const minimum = minimiseConvex(rest.problem, budget);
  if (typeof minimum !== 'string' && minimum.isGlobal) log.correct(rest.lift(minimum.x));
  return minimum === 'unbounded' ? offerCompleted(problem, x, log, budget) : undefined;
}

/** A ray has rational entries, so a step of the right length along it leaves every integer whole. */
function hasIntegerRay({ origin: { log } }: IncumbentLog, budget: Budget): boolean {
  return hasIntegers(log.problem) && log.best !== undefined && isUnboundedFrom(log.problem, log.best.x, budget);
}

/** A solver's tree cannot be checked, but the bound that it ended with can. A convex program is cheap to prove afresh. */
function holds(problem: Problem, { proof, bound }: Verdict, log: IncumbentLog): boolean {
  if (proof === 'infeasible') return discreteMaskOf(problem).includes(1) && !log.origin.log.best;
  if (proof !== 'optimal' || !log.best || isConvexProgram(problem)) return false;
  return meetsBound(log, bound ?? log.best.objective);
}

function isConvexProgram(problem: Problem): boolean {
  return !discreteMaskOf(problem).includes(1) && hasConvexRemainder(problem);
}
