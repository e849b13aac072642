import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import type { Strategy, Turn } from '../context.js';
import { Arms } from '../mixed/arms.js';
import { below, workOf, type MixedContext } from '../mixed/context.js';
import { TREE_NEIGHBOURHOODS as TUNING } from '../mixed/tuning.js';
import { WindowSearch } from './tree.js';

/**
 * Improves a solution by solving one window of its binaries after another. When the best solution has long withstood
 * that, it descends from a point far from it, and then crosses the two.
 */
export class TreeNeighbourhoods implements Strategy {
  private readonly local: WindowSearch;
  private readonly arms: Arms;
  private isAway = false;
  /** The work of this descent up to its last success, and since, in short steps. */
  private fruitful = 0;
  private fruitless = 0;
  /** The best objective when its last turn ended. */
  private knownBest = Infinity;

  constructor(private readonly mixed: MixedContext) {
    this.local = new WindowSearch(mixed);
    this.arms = new Arms(TUNING.efforts, TUNING.firstSize, mixed.binaries.length, TUNING.growth);
  }

  async work(slice: Budget): Promise<Turn> {
    const { mixed, local } = this;
    const { tree, search } = mixed;
    const { work } = tree;
    const before = search.bestObjective;
    if (before < below(this.knownBest)) this.comeBack();
    else local.moveTo(local.centre);
    let proof: Proof;
    do {
      this.step();
      if (this.fruitless < TUNING.patience + TUNING.patienceByWork * this.fruitful) continue;
      proof = await this.report();
      if (this.isAway) this.comeBack();
      else this.goAway();
    } while (!proof && slice.remaining() > 0 && tree.work - work < workOf(slice));
    proof ??= await this.report();
    this.knownBest = search.bestObjective;
    return mixed.turn(tree.work - work, before, proof);
  }

  private step(): void {
    const { mixed, arms, local } = this;
    const { tree } = mixed;
    const arm = arms.next();
    const { work } = tree;
    const free = local.windows.choose(arm.kind, Math.round(arm.size));
    const { found, isSolved } = local.solve(free, below(local.centre.objective), arm.effort * local.leastWork);
    const used = (tree.work - work) / local.leastWork;
    arms.record(arm, used, isSolved, found !== undefined);
    this.fruitless += used;
    if (!found) return;
    local.moveTo(found);
    this.fruitful += this.fruitless;
    this.fruitless = 0;
  }

  private comeBack(): void {
    const { mixed, local } = this;
    if (this.isAway) {
      mixed.addRival(local.centre.x);
      this.fruitful = 0;
    }
    this.isAway = false;
    this.fruitless = 0;
    local.moveTo(mixed.search.log.best as Solution);
  }

  private goAway(): void {
    const { mixed, local } = this;
    const share = TUNING.leastShareRedrawn ** mixed.search.random.next();
    const point = local.redraw(local.windows.choose('connected', Math.ceil(share * mixed.binaries.length)));
    this.fruitless = 0;
    this.fruitful = 0;
    this.isAway = point !== undefined;
    local.moveTo(point ?? local.centre);
  }

  private async report(): Promise<Proof> {
    const { mixed, local } = this;
    if (local.centre.objective >= mixed.cutoff) return undefined;
    this.isAway = false;
    return mixed.offer(local.centre.x);
  }
}
