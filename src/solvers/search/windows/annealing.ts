import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import { Lns } from '../../lns.js';
import { below, hasGuide, iterationsOf, mixedContextOf, workOf, type MixedContext } from '../mixed/context.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { WindowTree, type TreeResult } from './tree.js';
import { WINDOW_ANNEALING } from './tuning.js';

const options = {
  size: { meaning: 'The binaries of its first window', default: 6, minimum: 2, maximum: 1e6, type: 'integer' },
  steps: { meaning: 'The windows of its first cooling', default: 100, minimum: 1, maximum: 1e9, type: 'integer' },
} as const;

/**
 * Simulated annealing whose move flips one binary and solves a small window around it. It can leave a solution that no
 * window improves. The temperature is controlled so that a falling share of the moves goes uphill.
 */
export const windowAnnealing = defineStrategy({
  appliesTo: hasGuide,
  role: 'improve',
  setUpCost: costOfRelaxing,
  options,
  create: (context, values) => new WindowAnnealing(mixedContextOf(context), values),
});

class WindowAnnealing implements Strategy {
  private readonly windows: WindowTree;
  private readonly lns: Lns<TreeResult>;
  private temperature = 0;
  private steps = 0;
  private coolingLength: number;
  private firstAcceptance: number = WINDOW_ANNEALING.firstAcceptance[1];
  /** The best objective when its last turn ended. */
  private knownBest = Infinity;

  constructor(
    private readonly mixed: MixedContext,
    { size, steps }: ValuesOf<typeof options>,
  ) {
    const { binaries, random } = mixed.search;
    const windows = (this.windows = new WindowTree(mixed));
    // Metropolis's rule, with the random number drawn first so that it can serve as the cutoff.
    const cutoff = (): number => windows.centre.objective - this.temperature * Math.log(1 - random.next());
    this.coolingLength = steps;
    this.lns = new Lns(binaries, {
      choosers: windows.choosers.all,
      sizing: { ...WINDOW_ANNEALING.sizing, first: size },
      subsolver: (window, effort) => windows.solve(window, effort, cutoff(), window[0]),
    });
  }

  async work(slice: Budget): Promise<Turn> {
    const { mixed, windows } = this;
    const { tree, search } = mixed;
    const { work } = tree;
    const best = search.log.best as Solution;
    windows.moveTo(best.objective < this.knownBest ? best : windows.centre);
    this.temperature ||= WINDOW_ANNEALING.firstTemperature * (Math.abs(best.objective) || 1);
    let proof: Proof;
    do {
      await this.step();
      if (windows.centre.objective < mixed.cutoff) proof = await mixed.offer(windows.centre.x);
      if (++this.steps >= this.coolingLength) this.reheat();
    } while (!proof && slice.remaining() > 0 && tree.work - work < workOf(slice));
    mixed.addParent(windows.centre.x);
    this.knownBest = search.bestObjective;
    return { iterations: iterationsOf(tree.work - work), proof };
  }

  private async step(): Promise<void> {
    const { windows, firstAcceptance } = this;
    const { lastAcceptance, feedback, maxTemperature } = WINDOW_ANNEALING;
    const { objective } = windows.centre;
    const { found } = await this.lns.step(objective);
    const acceptance = firstAcceptance * (lastAcceptance / firstAcceptance) ** (this.steps / this.coolingLength);
    const isUphill = found !== undefined && below(found.objective) > objective;
    this.temperature *= Math.exp(feedback * (acceptance - Number(isUphill)));
    this.temperature = Math.min(this.temperature, maxTemperature * (Math.abs(objective) || 1));
    if (found) windows.moveTo(found);
  }

  private reheat(): void {
    const { random, log } = this.mixed.search;
    this.mixed.addParent(this.windows.centre.x);
    this.steps = 0;
    this.coolingLength *= WINDOW_ANNEALING.lengthening;
    this.firstAcceptance = random.logUniform(WINDOW_ANNEALING.firstAcceptance);
    this.temperature *= WINDOW_ANNEALING.reheating;
    this.windows.moveTo(log.best as Solution);
  }
}
