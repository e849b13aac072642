import type { Verdict } from './incumbents.js';
import { withLinearObjective, type Problem } from './problem.js';

/** Tells which, when a solver says "infeasible or unbounded": with no objective, the problem cannot be unbounded. */
export async function settleUnboundedness(
  problem: Problem,
  solve: (flat: Problem) => Promise<Verdict>,
): Promise<Verdict> {
  const { proof } = await solve(withLinearObjective(problem, new Float64Array(problem.linear.length)));
  return { proof: proof === 'optimal' ? 'unbounded' : proof };
}
