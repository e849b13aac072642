import { binariesOf, type Problem } from '../../../problem/problem.js';
import { diveInBatches } from '../../rounding/batch-dive.js';
import { withRelaxer } from '../../rounding/relaxer.js';
import { guessFrom } from '../../rounding/rounding.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, FINISHED, type Turn } from '../strategy.js';
import { iterationsOf, mixedContextOf, type MixedContext } from './context.js';
import { BATCH_DIVING, MIXED } from './tuning.js';

const options = {
  batch: {
    meaning: 'The share of the fractional binaries that its first dive fixes at a time',
    default: 0.4,
    minimum: 0.001,
    maximum: 1,
  },
} as const;

/** With few binaries a dive has few rounds, and is quicker than any search among their neighbours. */
const hasFewBinaries = (problem: Problem): boolean => binariesOf(problem).length <= BATCH_DIVING.fewBinaries;

/** Dives by interior points, with many binaries fixed after each. Each dive takes smaller steps than the last. */
export const batchDiving = defineStrategy({
  appliesTo: () => true,
  setUpCost: (problem) => (hasFewBinaries(problem) ? 1 : costOfRelaxing(problem)),
  startsAfresh: true,
  options,
  create(context, { batch }) {
    const mixed = mixedContextOf(context);
    const model = mixed.convexModel?.problem;
    let dives = 0;
    const work = (): Turn | Promise<Turn> => {
      const leastGap = dives === 0 && hasFewBinaries(context.problem) ? BATCH_DIVING.gapIfFew : MIXED.wideGap;
      return model && mixed.mayGain(leastGap) ? dive(mixed, model, batch / ++dives) : FINISHED;
    };
    return { work };
  },
});

async function dive(mixed: MixedContext, model: Problem, share: number): Promise<Turn> {
  const { random } = mixed.search;
  const effort = mixed.effortOfOneSolve();
  const root = mixed.relaxed ?? (await withRelaxer(model, effort, (relaxer) => mixed.relaxedBy(relaxer)));
  if (!root) return FINISHED;
  const x = await diveInBatches(model, root, share, random, effort);
  const last = mixed.effortOfOneSolve();
  const proof = await mixed.offerGuess(guessFrom(model, x), last);
  return { iterations: iterationsOf(effort.work + last.work), proof };
}
