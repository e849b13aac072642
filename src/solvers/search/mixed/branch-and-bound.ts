import type { Budget } from '../../../base/budget.js';
import { ProofSearch } from '../../exact/proof-search.js';
import type { Strategy, Turn } from '../context.js';
import { KINDS } from '../tuning.js';
import { workOf, type MixedContext } from './context.js';
import { PROVING } from './tuning.js';

/** Branch and bound over the whole problem. It keeps its share of the time only while its end is in sight. */
export class Proving implements Strategy {
  private readonly proofSearch: ProofSearch;

  constructor(private readonly mixed: MixedContext) {
    this.proofSearch = new ProofSearch(mixed.search.problem, mixed.search.log);
  }

  work(slice: Budget): Turn {
    const { mixed, proofSearch } = this;
    const before = mixed.search.bestObjective;
    const { work, progress } = proofSearch;
    // As among binaries alone, a few of them are enumerated however few iterations were asked for.
    const isOwed =
      work === 0 && mixed.binaries.length <= KINDS.maxEnumeratedVariables && Number.isFinite(slice.iterations);
    const { isOver, proof } = proofSearch.run(slice, isOwed ? PROVING.workToEnumerate : workOf(slice));
    const turn = mixed.turn(proofSearch.work - work, before, proof);
    const isPromising = proofSearch.progress - progress > PROVING.promisingProgress;
    return { ...turn, credit: isPromising ? PROVING.creditWhenPromising : undefined, isFinished: isOver };
  }
}
