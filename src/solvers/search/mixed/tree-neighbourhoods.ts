import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import type { Strategy, Turn } from '../context.js';
import { Arms } from './arms.js';
import { below, workOf, type MixedContext } from './context.js';
import { TREE_NEIGHBOURHOODS as TUNING } from './tuning.js';
import { WindowSearch } from './window-search.js';

/** Improves the best solution by solving one window of its binaries after another. */
export class TreeNeighbourhoods implements Strategy {
  private readonly local: WindowSearch;
  private readonly arms: Arms;

  constructor(private readonly mixed: MixedContext) {
    this.local = new WindowSearch(mixed);
    this.arms = new Arms(TUNING.efforts, TUNING.firstSize, mixed.binaries.length, TUNING.growth);
  }

  async work(slice: Budget): Promise<Turn> {
    const { mixed, local } = this;
    const { tree, search } = mixed;
    const { work } = tree;
    const before = search.bestObjective;
    local.moveTo(search.log.best as Solution);
    do this.step();
    while (slice.remaining() > 0 && tree.work - work < workOf(slice));
    const proof: Proof = local.centre.objective < mixed.cutoff ? await mixed.offer(local.centre.x) : undefined;
    return mixed.turn(tree.work - work, before, proof);
  }

  private step(): void {
    const { mixed, arms, local } = this;
    const { tree } = mixed;
    const arm = arms.next();
    const { work } = tree;
    const free = local.windows.choose(arm.kind, Math.round(arm.size));
    const { found, isSolved } = local.solve(free, below(local.centre.objective), arm.effort * local.leastWork);
    arms.record(arm, (tree.work - work) / local.leastWork, isSolved, found !== undefined);
    if (found) local.moveTo(found);
  }
}
