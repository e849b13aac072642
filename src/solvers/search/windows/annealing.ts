import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import type { Strategy, Turn } from '../context.js';
import { Arms } from '../mixed/arms.js';
import { below, workOf, type MixedContext } from '../mixed/context.js';
import { ANNEALING } from '../mixed/tuning.js';
import { WindowSearch } from './tree.js';

/**
 * Annealing in large steps, which leaves a solution that no window can improve. A step flips one binary and solves a
 * small window around it. The temperature is steered so that a falling share of the steps goes uphill.
 */
export class WindowAnnealing implements Strategy {
  private readonly local: WindowSearch;
  private readonly arms: Arms;
  private temperature = 0;
  private steps = 0;
  private length: number = ANNEALING.firstLength;
  private firstRate: number = ANNEALING.firstRate[1];
  /** The best objective when this strategy last had its turn. */
  private knownBest = Infinity;

  constructor(private readonly mixed: MixedContext) {
    this.local = new WindowSearch(mixed);
    this.arms = new Arms([1], ANNEALING.firstSize, mixed.binaries.length, ANNEALING.growth);
  }

  async work(slice: Budget): Promise<Turn> {
    const { mixed, local } = this;
    const { tree, search } = mixed;
    const { work } = tree;
    const best = search.log.best as Solution;
    local.moveTo(best.objective < this.knownBest ? best : local.centre);
    this.temperature ||= ANNEALING.firstTemperature * (Math.abs(best.objective) || 1);
    let proof: Proof;
    do {
      this.step();
      if (local.centre.objective < mixed.cutoff) proof = await mixed.offer(local.centre.x);
      if (++this.steps >= this.length) this.reheat();
    } while (!proof && slice.remaining() > 0 && tree.work - work < workOf(slice));
    mixed.addRival(local.centre.x);
    this.knownBest = search.bestObjective;
    return mixed.turn(tree.work - work, best.objective, proof);
  }

  private step(): void {
    const { mixed, arms, local } = this;
    const { tree, search } = mixed;
    const arm = arms.next();
    const { work } = tree;
    const { objective } = local.centre;
    const free = local.windows.choose(arm.kind, Math.round(arm.size));
    const cutoff = objective - this.temperature * Math.log(1 - search.random.next());
    const maxWork = local.leastWork;
    const { found, isSolved } = local.solve(free, cutoff, maxWork, free[0]);
    arms.record(arm, (tree.work - work) / maxWork, isSolved, found !== undefined && found.objective < below(objective));
    const rate = this.firstRate * (ANNEALING.lastRate / this.firstRate) ** (this.steps / this.length);
    const isUphill = found !== undefined && below(found.objective) > objective;
    this.temperature *= Math.exp(ANNEALING.steering * (rate - Number(isUphill)));
    this.temperature = Math.min(this.temperature, ANNEALING.hottest * (Math.abs(objective) || 1));
    if (found) local.moveTo(found);
  }

  private reheat(): void {
    const { random, log } = this.mixed.search;
    const [least, most] = ANNEALING.firstRate;
    this.mixed.addRival(this.local.centre.x);
    this.steps = 0;
    this.length *= ANNEALING.lengthening;
    this.firstRate = least * (most / least) ** random.next();
    this.temperature *= ANNEALING.reheating;
    this.local.moveTo(log.best as Solution);
  }
}
