import type { Random } from '../../base/random.js';
import { switchedSquaresOf } from '../../problem/convex/perspective.js';
import { entryCount, type Problem } from '../../problem/problem.js';
import { chained, overSameVariables } from '../../problem/reformulation.js';
import { remainderAfter } from '../../problem/remainder.js';
import { Domains } from '../../problem/rows/propagation.js';
import { withUnitsOf } from '../../problem/units.js';
import { withRelaxer, type Effort } from './relaxer.js';
import { fixClearest } from './rounding.js';
import { BATCH_DIVE, TOLERANCES } from './tuning.js';

/**
 * From a minimum of a convex problem's relaxation, fixes this share of the fractional binaries and solves again, until
 * none is left. Gives the last minimum, which is still fractional if the dive met a dead end or ran out of time.
 */
export async function diveInBatches(
  problem: Problem,
  root: Float64Array,
  share: number,
  random: Random,
  effort: Effort,
): Promise<Float64Array> {
  let part = overSameVariables(problem);
  let x = root;
  for (;;) {
    const domains = new Domains(part.problem);
    effort.work += BATCH_DIVE.workPerEntry * entryCount(part.problem);
    const fractional = fixClearest(part.problem, domains, x, share, random);
    const rest = fractional > 0 ? remainderAfter(part.problem, domains.fixings()) : undefined;
    if (!rest?.problem.isBinary.includes(1) || rest.problem.linear.length === x.length) return part.lift(x);
    const next = withUnitsOf(part.problem, rest.problem, rest.project);
    const minimum = await withRelaxer(
      next,
      effort,
      (relaxer) => relaxer.minimise(TOLERANCES.rounding),
      switchedSquaresOf(next),
    );
    if (!minimum) return part.lift(x);
    part = chained(part, rest);
    x = minimum.x;
  }
}
