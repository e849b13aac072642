import { Random } from '../../../base/random.js';
import { hasConvexRemainder } from '../../../problem/convex/convexity.js';
import type { IncumbentLog } from '../../../problem/incumbents.js';
import { binariesOf, withoutObjective, type Problem } from '../../../problem/problem.js';
import { Domains } from '../../../problem/rows/propagation.js';
import { withUnitsOf } from '../../../problem/units.js';
import { Tree } from '../../exact/tree.js';
import { completed, suitsPivots } from '../../rounding/completion.js';
import { effortWithin, type Effort } from '../../rounding/relaxer.js';
import { completeGuess } from '../../rounding/repair.js';
import { fixAsGuessed, loosestGuess } from '../../rounding/rounding.js';
import type { Hints, SolveRequest } from '../../solver.js';
import { QUICK_START } from './tuning.js';

/**
 * Looks briefly for any solution, before time goes into presolve: by repairing a hint, with the binaries set to leave
 * most slack, or by a dive.
 */
export async function offerQuickStart(
  problem: Problem,
  request: Pick<SolveRequest, 'budget' | 'seed'> & Hints,
  log: IncumbentLog,
): Promise<void> {
  const { budget, seed, start, probabilities } = request;
  const random = new Random('quick start', seed);
  const rowsAlone = withUnitsOf(problem, withoutObjective(problem));
  // Without an objective, pivots are few and sparse. An interior point would be no quicker, and would end far from all bounds.
  const model = suitsPivots(problem) || !hasConvexRemainder(problem) ? rowsAlone : problem;
  const effort = effortWithin(budget, QUICK_START.timeShare);
  const hint = start ?? probabilities;
  const repaired = hint && (await repairedHint(problem, hint, random, effort));
  if (repaired && log.offer(repaired)) return;
  const domains = new Domains(rowsAlone);
  const { mark } = domains;
  if (fixAsGuessed(rowsAlone, domains, loosestGuess(problem), random)) {
    let x = await completed(model, domains.lower, effort);
    if (!x && model === problem && mayBeUnbounded(problem)) x = await completed(rowsAlone, domains.lower, effort);
    if (x && log.offer(x)) return;
  }
  if (!suitsPivots(problem)) return;
  domains.undoTo(mark);
  const tree = new Tree(rowsAlone, random, domains);
  tree.begin({
    free: binariesOf(problem),
    noise: 0,
    rule: () => 'dive',
    cutoff: () => (log.best ? -Infinity : Infinity),
    accept: (x) => log.offer(x),
  });
  tree.run(budget, QUICK_START.divingWork);
  tree.relaxation.giveBack();
}

/** Where the continuous part is not convex, any values that meet the rows will do. */
export function repairedHint(
  problem: Problem,
  hint: Float64Array,
  random: Random,
  effort: Effort,
): Promise<Float64Array | undefined> {
  const model = hasConvexRemainder(problem) ? problem : withUnitsOf(problem, withoutObjective(problem));
  return completeGuess(model, hint, random, effort);
}

/** An interior point fails on an unbounded objective as it does on rows that cannot be met. */
function mayBeUnbounded({ linear, diagonal, lower, upper }: Problem): boolean {
  return linear.some((cost, k) => cost !== 0 && diagonal[k] === 0 && !Number.isFinite((cost > 0 ? lower : upper)[k]));
}
