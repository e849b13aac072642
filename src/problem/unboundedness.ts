import type { Verdict } from './incumbents.js';
import { withoutObjective, type Problem } from './problem.js';

/** Resolves a solver's "infeasible or unbounded" by solving again without an objective, which cannot be unbounded. */
export async function settleUnboundedness(
  problem: Problem,
  solve: (flat: Problem) => Promise<Verdict>,
): Promise<Verdict> {
  const { proof } = await solve(withoutObjective(problem));
  return { proof: proof === 'optimal' ? 'unbounded' : proof };
}
