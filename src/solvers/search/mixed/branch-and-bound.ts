import type { Budget } from '../../../base/budget.js';
import { hasConvexRemainder } from '../../../problem/convex/convexity.js';
import { ProofSearch } from '../../exact/proof-search.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Turn } from '../strategy.js';
import { SIZES } from '../tuning.js';
import { iterationsOf, workOf } from './context.js';
import { BRANCH_AND_BOUND } from './tuning.js';

/** Branch and bound over the whole problem. It gets a large share of the time only while it closes the tree quickly. */
export const branchAndBound = defineStrategy({
  appliesTo: ({ problem }) => hasConvexRemainder(problem),
  setUpCost: costOfRelaxing,
  create({ problem, binaries, log }) {
    const search = new ProofSearch(problem, log);
    const { workToEnumerate, promisingProgress, weightWhenPromising } = BRANCH_AND_BOUND;
    return {
      work(slice: Budget): Turn {
        const { work, progress } = search;
        // As in a binary problem, a few binaries are enumerated however few iterations were asked for.
        const isTiny = work === 0 && binaries.length <= SIZES.maxEnumeratedAtOnce && Number.isFinite(slice.iterations);
        const { isOver, proof } = search.run(slice, isTiny ? workToEnumerate : workOf(slice));
        const weight = search.progress - progress > promisingProgress ? weightWhenPromising : undefined;
        return { iterations: iterationsOf(search.work - work), proof, weight, isFinished: isOver };
      },
    };
  },
});
