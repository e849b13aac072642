import type { Budget } from '../../base/budget.js';
import { hasConvexRemainder, isConvex } from '../../problem/convex/convexity.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import { obstacleToBits, withBits } from '../../problem/integers/bits.js';
import { prepare } from '../../problem/presolve/prepare.js';
import {
  binariesOf,
  discreteMaskOf,
  hasIntegers,
  isPureBinary,
  markedIn,
  variableCount,
  type Problem,
} from '../../problem/problem.js';
import { chained } from '../../problem/reformulation.js';
import { minimiseContinuous, solveWithoutBinaries } from '../continuous/minimise.js';
import { Enumeration } from './enumeration.js';
import { ProofSearch } from './proof-search.js';
import { subsetSumRowOf } from './subset-sums.js';

/** With no more binaries than these, our own proof is quick enough to check every claim of a solver. */
const FEW_BINARIES = 16;
/** Up to so many binaries, or twice as many in a subset-sum row, enumeration is surer to end than branch and bound. */
const MOST_ENUMERATED = 24;
const WORK_OF_A_NODE = 50;
const NODES_BETWEEN_CLOCK_READS = 1e5;

/** Whether `ownProof` is likely to end soon on the log's problem. */
export function isQuickToProve(log: IncumbentLog): boolean {
  if (markedIn(discreteMaskOf(log.problem)).length > 2 * MOST_ENUMERATED) return false;
  const bits = logOverBits(log);
  if (typeof bits === 'string') return bits === 'infeasible';
  const { problem } = bits;
  return (binariesOf(problem).length <= FEW_BINARIES && hasConvexRemainder(problem)) || isSmallSubsetSum(problem);
}

/** Searches for a proof that rests on no solver's tolerances. `isOver` without one means that rounding prevents it. */
export async function ownProof(
  given: IncumbentLog,
  budget: Budget,
  work: number,
): Promise<{ isOver: boolean; proof?: Proof }> {
  const log = logOverBits(given);
  if (log === 'too-wide') return { isOver: false };
  if (log === 'infeasible') return { isOver: true, proof: log };
  const { problem } = log;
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

/** Enumeration and our tree branch only on binaries. The bits are made of the user's problem, whose numbers are not scaled. */
function logOverBits(log: IncumbentLog): IncumbentLog | 'too-wide' | 'infeasible' {
  if (!hasIntegers(log.problem)) return log;
  const own = log.origin.log;
  if (obstacleToBits(own.problem)) return 'too-wide';
  const bits = withBits(own.problem);
  const ready = prepare(bits.problem);
  if (!ready) return 'infeasible';
  const prepared = chained(bits, ready);
  const inner = own.through(prepared);
  if (own.best) inner.offer(prepared.project(own.best.x));
  return inner;
}

/** Solvers cannot tell the last digits of such an equation apart, but meet-in-the-middle enumeration can. */
function isSmallSubsetSum(problem: Problem): boolean {
  return (
    isPureBinary(problem) && variableCount(problem) <= 2 * MOST_ENUMERATED && subsetSumRowOf(problem) !== undefined
  );
}
