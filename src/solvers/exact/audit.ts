import { Budget } from '../../base/budget.js';
import { hasConvexRemainder, isConvex } from '../../problem/convexity.js';
import type { IncumbentLog, Proof, Verdict } from '../../problem/incumbents.js';
import { wideRangeIn } from '../../problem/presolve/ranges.js';
import { binariesOf, isPureBinary, variableCount, type Problem } from '../../problem/problem.js';
import { remainderAt } from '../../problem/remainder.js';
import { offerCompleted } from '../continuous/complete.js';
import { minimiseContinuous, solveWithoutBinaries } from '../continuous/minimise.js';
import { minimiseConvex } from '../convex/minimum.js';
import type { Engine, SolveRequest } from '../solver.js';
import { Enumeration } from './enumeration.js';
import { ProofSearch } from './proof-search.js';
import { subsetSumRowOf } from './subset-sums.js';
import { believedBound, meetsBound } from './trust.js';

/** A claim that comes at the limit still gets this long to be checked. */
const SECONDS_TO_CHECK = 0.25;
/** Our own search for a proof ends after this much work, some seconds' worth, even if time is left. */
const WORK_FOR_A_PROOF = 3e9;
const WORK_FOR_A_FIRST_TRY = 1e8;
/** With no more than these it checks every claim, and comes before the solver where that cannot be trusted. */
const FEW_BINARIES = 16;
/** Up to so many binaries, or twice as many in a subset-sum row, enumeration is surer to end than branch and bound. */
const MOST_ENUMERATED = 24;
const WORK_OF_A_NODE = 50;
const NODES_BETWEEN_CLOCK_READS = 1e5;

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
    const isSmall =
      (binariesOf(problem).length <= FEW_BINARIES && hasConvexRemainder(problem)) || isSmallSubsetSum(problem);
    // The solver's proof would be of no use, and it may spend all the time on it.
    if (isDoubtful && isSmall) {
      const { proof } = await ownProof(problem, log, request.budget, WORK_FOR_A_FIRST_TRY);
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
    const isTrusted = !isDoubtful && holds(problem, claim, log);
    const isConvexProgram = !problem.isBinary.includes(1) && hasConvexRemainder(problem);
    const isWorthProving = isTrusted ? isSmall : proof || claim.isStuck || isConvexProgram;
    const work = isTrusted ? WORK_FOR_A_FIRST_TRY : WORK_FOR_A_PROOF;
    const own = isWorthProving ? await ownProof(problem, log, budget, work) : { isOver: false };
    if (own.proof) return { proof: own.proof, statistics };
    // What we have searched to the end without a proof stays in doubt, whatever the solver says.
    if (isTrusted && !own.isOver && holds(problem, claim, log)) return { proof, statistics };
    const isBoundKept = bound !== undefined && !isDoubtful && !own.isOver && proof !== 'unbounded';
    const said = proof === 'optimal' ? 'solved' : proof;
    return {
      bound: isBoundKept ? believedBound(log, bound) : undefined,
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
  return minimum === 'unbounded' ? offerCompleted(problem, x, log, budget) : undefined;
}

/** Of a tree, only what it ended with can be checked. A convex problem without binaries is cheap to prove afresh. */
function holds(problem: Problem, { proof, bound }: Verdict, log: IncumbentLog): boolean {
  const hasBinaries = problem.isBinary.includes(1);
  if (proof === 'infeasible') return hasBinaries && !log.best;
  if (proof !== 'optimal' || !log.best || (!hasBinaries && hasConvexRemainder(problem))) return false;
  return meetsBound(log, bound ?? log.best.objective);
}

/** `isOver` without a proof means that the numbers are beyond us. */
async function ownProof(
  problem: Problem,
  log: IncumbentLog,
  budget: Budget,
  work: number,
): Promise<{ isOver: boolean; proof?: Proof }> {
  if (!problem.isBinary.includes(1))
    return { isOver: isConvex(problem), proof: await solveWithoutBinaries(problem, budget, log) };
  if (!hasConvexRemainder(problem)) {
    const isInfeasible = (await minimiseContinuous(problem, budget)) === 'infeasible';
    return { isOver: false, proof: isInfeasible ? 'infeasible' : undefined };
  }
  const isEnumerable =
    (isPureBinary(problem) && variableCount(problem) <= MOST_ENUMERATED) || isSmallSubsetSum(problem);
  if (!isEnumerable) return new ProofSearch(problem, log).run(budget, work);
  const enumeration = new Enumeration(problem, log);
  let proof: Proof;
  while (!enumeration.isOver && enumeration.nodes * WORK_OF_A_NODE < work && budget.remaining() > 0)
    proof = enumeration.run(enumeration.nodes + NODES_BETWEEN_CLOCK_READS);
  return { isOver: enumeration.isOver, proof };
}

/** Solvers cannot tell the last digits of such an equation apart, and enumeration meets it in the middle. */
function isSmallSubsetSum(problem: Problem): boolean {
  return (
    isPureBinary(problem) && variableCount(problem) <= 2 * MOST_ENUMERATED && subsetSumRowOf(problem) !== undefined
  );
}
