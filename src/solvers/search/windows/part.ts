import type { Budget } from '../../../base/budget.js';
import type { Random } from '../../../base/random.js';
import { hasConvexRemainder } from '../../../problem/convex/convexity.js';
import { objectiveAt } from '../../../problem/evaluate.js';
import { isFeasible } from '../../../problem/feasibility.js';
import { tighten } from '../../../problem/presolve/prepare.js';
import { binariesOf, entryCount, variableCount, type Problem } from '../../../problem/problem.js';
import { overSameVariables } from '../../../problem/reformulation.js';
import { withSingletonBounds } from '../../../problem/rows/singleton-rows.js';
import { withUnitsOf } from '../../../problem/units.js';
import { Tree } from '../../exact/tree.js';
import { below } from '../mixed/context.js';
import { guideOf } from '../mixed/guide.js';
import { Majorant } from '../mixed/majorant.js';
import { SWEEP, WINDOW_TREE } from './tuning.js';

export interface PartResult {
  /** A better point, if there is one. */
  readonly x?: Float64Array;
  readonly gain: number;
  readonly isSolved: boolean;
  readonly work: number;
}

/** Looks for a point of a small problem that beats this one, by branch and bound after a presolve of its own. */
export function improvePart(
  part: Problem,
  now: Float64Array,
  random: Random,
  budget: Budget,
  maxWork: number,
): PartResult {
  const setUp = SWEEP.setUpWork + SWEEP.setUpWorkPerEntry * entryCount(part);
  const reduced = tighten(overSameVariables(withUnitsOf(part, withSingletonBounds(part))));
  if (!reduced || variableCount(reduced.problem) === 0) return { gain: 0, isSolved: true, work: setUp };
  const { problem } = reduced;
  const majorant = hasConvexRemainder(problem) ? undefined : new Majorant(problem);
  const guide = guideOf(majorant?.problem ?? problem);
  if (!guide) return { gain: 0, isSolved: false, work: setUp };
  const tree = new Tree(guide, random);
  const tilt = majorant?.tiltTo(reduced.project(now), random);
  if (tilt) tree.relaxation.tilt(tilt.linear, tilt.constant);
  const before = objectiveAt(part, now);
  let cutoff = below(before);
  let found: Float64Array | undefined;
  const rule = random.next() < WINDOW_TREE.divingShare ? 'dive' : 'prove';
  tree.begin({
    free: binariesOf(guide),
    noise: WINDOW_TREE.noise,
    rule: () => rule,
    cutoff: () => cutoff,
    accept(x, objective) {
      found = x;
      cutoff = below(objective);
    },
  });
  const isSolved = tree.run(budget, maxWork);
  const work = setUp + tree.work;
  tree.relaxation.giveBack();
  const x =
    found &&
    reduced
      .lift(found)
      .subarray(0, now.length)
      .map((value, k) =>
        part.isBinary[k] ? Math.round(value) : Math.min(part.upper[k], Math.max(part.lower[k], value)),
      );
  const gain = x && isFeasible(part, x) ? before - objectiveAt(part, x) : 0;
  return gain > 0 ? { x, gain, isSolved, work } : { gain: 0, isSolved, work };
}
