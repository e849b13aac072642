import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import { Lns } from '../../lns.js';
import { below, hasGuide, iterationsOf, mixedContextOf, workOf, type MixedContext } from '../mixed/context.js';
import { MIXED } from '../mixed/tuning.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { WindowTree, type TreeResult } from './tree.js';
import { WINDOW_SEARCH } from './tuning.js';

const options = {
  size: { meaning: 'The binaries of its first window', default: 12, minimum: 2, maximum: 1e6, type: 'integer' },
  patience: {
    meaning: 'The windows without a gain after which it perturbs the point',
    default: 40,
    minimum: 1,
    maximum: 1e9,
  },
} as const;

/**
 * Iterated local search whose move is to solve a window by branch and bound. When the incumbent withstands that, it
 * descends from a perturbed copy, and keeps the result for crossover.
 */
export const windowSearch = defineStrategy({
  appliesTo: hasGuide,
  role: 'improve',
  setUpCost: costOfRelaxing,
  options,
  create: (context, values) => new WindowSearch(mixedContextOf(context), values),
});

class WindowSearch implements Strategy {
  private readonly windows: WindowTree;
  private readonly lns: Lns<TreeResult>;
  /** Whether this descent began at a perturbed point, and has yet to beat the incumbent. */
  private isPerturbed = false;
  private workToLastGain = 0;
  private workSinceLastGain = 0;
  /** The best objective when its last turn ended. */
  private knownBest = Infinity;

  constructor(
    private readonly mixed: MixedContext,
    private readonly values: ValuesOf<typeof options>,
  ) {
    this.windows = new WindowTree(mixed);
    this.lns = new Lns(mixed.search.binaries, {
      choosers: this.windows.choosers.all,
      sizing: { ...WINDOW_SEARCH.sizing, first: values.size },
      efforts: WINDOW_SEARCH.efforts,
      subsolver: (window, effort) => this.windows.solve(window, effort),
    });
  }

  async work(slice: Budget): Promise<Turn> {
    const { windows } = this;
    const { tree, search } = this.mixed;
    const { work } = tree;
    const isOvertaken = search.bestObjective < below(this.knownBest);
    const { x } = isOvertaken ? (search.log.best as Solution) : windows.centre;
    if (!tree.relaxation.warmUp(search.binaries, x, slice, MIXED.longestSolve))
      return { iterations: iterationsOf(tree.work - work) };
    if (isOvertaken) this.returnToIncumbent();
    else windows.moveTo(windows.centre);
    let proof: Proof;
    do {
      await this.step();
      if (this.workSinceLastGain < this.values.patience + WINDOW_SEARCH.patienceByWork * this.workToLastGain) continue;
      proof = await this.offerCentre();
      if (this.isPerturbed) this.returnToIncumbent();
      else this.perturb();
    } while (!proof && slice.remaining() > 0 && tree.work - work < workOf(slice));
    proof ??= await this.offerCentre();
    this.knownBest = search.bestObjective;
    return { iterations: iterationsOf(tree.work - work), proof };
  }

  private async step(): Promise<void> {
    const { found, work } = await this.lns.step(this.windows.centre.objective);
    this.workSinceLastGain += work;
    if (!found) return;
    this.windows.moveTo(found);
    this.workToLastGain += this.workSinceLastGain;
    this.workSinceLastGain = 0;
  }

  private returnToIncumbent(): void {
    const { mixed, windows } = this;
    if (this.isPerturbed) {
      mixed.addParent(windows.centre.x);
      this.workToLastGain = 0;
    }
    this.isPerturbed = false;
    this.workSinceLastGain = 0;
    windows.moveTo(mixed.search.log.best as Solution);
  }

  private perturb(): void {
    const { windows } = this;
    const { random, binaries } = this.mixed.search;
    const share = WINDOW_SEARCH.minPerturbedShare ** random.next();
    const point = windows.perturb(windows.choosers.connected(Math.ceil(share * binaries.length)));
    this.workSinceLastGain = 0;
    this.workToLastGain = 0;
    this.isPerturbed = point !== undefined;
    windows.moveTo(point ?? windows.centre);
  }

  private async offerCentre(): Promise<Proof> {
    const { mixed, windows } = this;
    if (windows.centre.objective >= mixed.cutoff) return undefined;
    this.isPerturbed = false;
    return mixed.offer(windows.centre.x);
  }
}
