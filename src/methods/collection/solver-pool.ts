import { Budget } from '../../base/budget.js';
import { distinct, samplesInBits, type Samples } from '../../learning/samples.js';
import { IncumbentLog, type Solution } from '../../problem/incumbents.js';
import { withBits } from '../../problem/integers/bits.js';
import type { Problem } from '../../problem/problem.js';
import type { Solver, SolveRequest } from '../../solvers/solver.js';

/** What Table 1 sets against Algorithm 1: the best `count` solutions of one solve, and its worst as the negative. */
export async function collectPool(
  problem: Problem,
  solver: Solver,
  count: number,
  request: SolveRequest,
): Promise<Samples> {
  // A problem that has no bits is refused before its time is spent.
  withBits(problem);
  const pooled: Solution[] = [];
  const { incumbents, worst } = await solver.solve(problem, {
    ...request,
    onPooled: (x) => pooled.push(...checked(problem, x)),
  });
  const all = distinct(problem, [...incumbents, ...pooled, ...(worst ? [worst] : [])]);
  const positives = all.slice(0, count);
  const negatives = all.slice(-1).filter(({ objective }) => objective > positives[positives.length - 1].objective);
  return samplesInBits({ problem, positives, negatives, infeasibleSubproblems: 0 });
}

/** A solution that is at hand, as the one positive. Nothing if it is infeasible once its binaries are rounded. */
export function samplesOf(problem: Problem, x: Float64Array): Samples | undefined {
  const positives = distinct(problem, checked(problem, x));
  return positives[0] && samplesInBits({ problem, positives, negatives: [], infeasibleSubproblems: 0 });
}

/** The point, rounded and valued as an incumbent, or nothing if it is infeasible. */
function checked(problem: Problem, x: Float64Array): readonly Solution[] {
  const log = new IncumbentLog(problem, new Budget({}));
  log.offer(x);
  return log.outcome().incumbents;
}
