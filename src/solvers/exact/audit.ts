import { Budget } from '../../base/budget.js';
import { hasConvexRemainder } from '../../problem/convexity.js';
import type { IncumbentLog, Proof, Verdict } from '../../problem/incumbents.js';
import { wideRangeIn } from '../../problem/presolve/ranges.js';
import { binariesOf, isPureBinary, type Problem } from '../../problem/problem.js';
import { remainderAt } from '../../problem/remainder.js';
import { offerCompleted } from '../continuous/complete.js';
import { minimiseContinuous, solveWithoutBinaries } from '../continuous/minimise.js';
import { minimiseConvex } from '../convex/minimum.js';
import type { Engine, SolveRequest } from '../solver.js';
import { ProofSearch } from './proof-search.js';
import { meetsBound } from './trust.js';

/** A claim that comes at the limit still gets this long to be checked. */
const SECONDS_TO_CHECK = 0.25;
/** Our own search for a proof ends after this much work, some seconds' worth, even if time is left. */
const WORK_FOR_A_PROOF = 3e9;
const WORK_FOR_A_FIRST_TRY = 1e8;
/** With no more than these, it comes before the solver where that cannot be trusted. */
const FEW_BINARIES = 16;

/** What a solver says, before it is checked. */
export interface Claim extends Verdict {
  /** Whether it ended early without a proof, and leaves the problem to us. */
  readonly isStuck?: boolean;
  /** Its best point that the log refused, as when a binary was whole only within a tolerance, and when that was found. */
  readonly nearly?: Float64Array;
  readonly nearlyAt?: number;
}

export type ClaimingEngine = (problem: Problem, request: SolveRequest, log: IncumbentLog) => Promise<Claim>;

/**
 * Checks a complete solver's claims. One that fails, or that the problem's numbers put in doubt, is replaced by a proof
 * of our own if that is found in the time left, and is otherwise dropped with a warning.
 */
export function audited(name: string, engine: ClaimingEngine): Engine {
  return async (problem, request, log) => {
    const isDoubtful = wideRangeIn(problem) !== undefined;
    // The solver's proof would be of no use, and it may spend all the time on it.
    if (isDoubtful && binariesOf(problem).length <= FEW_BINARIES && hasConvexRemainder(problem)) {
      const proof = await ownProof(problem, log, request.budget, WORK_FOR_A_FIRST_TRY);
      if (proof) return { proof };
    }
    const claim = await engine(problem, request, log);
    const { proof, bound, statistics, nearly } = claim;
    const seconds = Math.max(request.budget.remaining(), SECONDS_TO_CHECK);
    const budget = new Budget({ seconds }, request.budget.cancellation);
    const isUnbounded =
      (nearly && (await offerCompleted(problem, nearly, log, budget, claim.nearlyAt))) ||
      (proof && log.best && (await correctBest(problem, log.best.x, log, budget)));
    if (isUnbounded) return { proof: 'unbounded', statistics };
    if (proof && !isDoubtful && holds(problem, claim, log)) return { proof, statistics };
    const isConvexProgram = !problem.isBinary.includes(1) && hasConvexRemainder(problem);
    const own =
      proof || claim.isStuck || isConvexProgram ? await ownProof(problem, log, budget, WORK_FOR_A_PROOF) : undefined;
    if (own) return { proof: own, statistics };
    const isBoundKept = !isDoubtful && proof !== 'unbounded' && !isRefuted(problem, bound, log);
    const said = proof === 'optimal' ? 'solved' : proof;
    return {
      bound: isBoundKept ? bound : undefined,
      statistics,
      warning:
        proof && !isDoubtful ? `${name} called the problem ${said}, but that could not be confirmed.` : undefined,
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
  const rest = hasConvexRemainder(problem) && !isPureBinary(problem) ? remainderAt(problem, x) : undefined;
  if (!rest) return offerCompleted(problem, x, log, budget);
  const minimum = minimiseConvex(rest.problem, budget);
  if (typeof minimum !== 'string' && minimum.isGlobal) log.correct(rest.lift(minimum.x));
  return minimum === 'unbounded' ? minimum : undefined;
}

function isRefuted(problem: Problem, bound: number | undefined, { best }: IncumbentLog): boolean {
  if (!best || bound === undefined) return false;
  return !meetsBound(problem, best.x, Math.max(bound, best.objective));
}

/** Of a tree, only what it ended with can be checked. A convex problem without binaries is cheap to prove afresh. */
function holds(problem: Problem, { proof, bound }: Verdict, { best }: IncumbentLog): boolean {
  const hasBinaries = problem.isBinary.includes(1);
  if (proof === 'infeasible') return hasBinaries && !best;
  if (proof !== 'optimal' || !best || (!hasBinaries && hasConvexRemainder(problem))) return false;
  return meetsBound(problem, best.x, bound ?? best.objective);
}

async function ownProof(problem: Problem, log: IncumbentLog, budget: Budget, work: number): Promise<Proof> {
  const hasBinaries = problem.isBinary.includes(1);
  if (hasBinaries && hasConvexRemainder(problem)) return new ProofSearch(problem, log).run(budget, work).proof;
  if (!hasBinaries) return solveWithoutBinaries(problem, budget, log);
  return (await minimiseContinuous(problem, budget)) === 'infeasible' ? 'infeasible' : undefined;
}
