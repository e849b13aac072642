import type { Budget } from '../../../base/budget.js';
import { ChainKernel } from '../../../kernels/chain-kernel.js';
import { binaryCosts } from '../../../problem/problem.js';
import type { SearchContext, Strategy, Turn } from '../context.js';
import { progressThrough } from '../progress.js';
import { rowUnits } from './row-prices.js';
import { widenedSides } from './row-state.js';
import { ANNEALING, CHAINS } from '../tuning.js';

/** Simulated annealing over chains, in the kernel. It suits any rows. Each cooling starts from the best solution. */
export class Annealing implements Strategy {
  private readonly kernel: ChainKernel;
  private readonly longestColumn: number;

  constructor(private readonly context: SearchContext) {
    const { problem, neighbours, columns, random } = context;
    const { start } = columns;
    this.longestColumn = start.reduce((most, begin, k) => Math.max(most, (start[k + 1] ?? begin) - begin), 2);
    this.kernel = new ChainKernel(
      {
        constant: problem.constant,
        linear: binaryCosts(problem),
        products: neighbours,
        rows: { ...problem.rows, ...widenedSides(problem.rows) },
        columns,
        weights: rowUnits(context).map((unit) => 1 / unit),
        ...CHAINS,
      },
      random,
    );
  }

  /** A turn is one cooling. */
  work(slice: Budget): Turn {
    const { context, kernel } = this;
    const { random } = context;
    const { coolestStart, hottestStart, cooling, quenchFrom, quench, countedFrom } = ANNEALING;
    // A flip that breaks many rows takes long to mend and is seldom worth it, so each cooling draws a limit.
    const maxBroken = Math.round(2 * (this.longestColumn / 2) ** (random.next() ** 2));
    kernel.startCooling(context.log.best?.x as Float64Array, maxBroken, CHAINS.spareFlips + maxBroken);
    const hottest = this.temperatureFor(random.logUniform([coolestStart, hottestStart]));
    const progress = progressThrough(slice);
    let iterations = 0;
    do {
      const done = progress(iterations);
      const temperature = done < quenchFrom ? hottest / cooling ** done : hottest / cooling / quench;
      // While the walk is still leaving its start, that is not to be taken for a find.
      kernel.anneal(ANNEALING.proposalsPerStep, temperature, done > countedFrom ? Infinity : context.bestObjective);
      iterations += ANNEALING.proposalsPerStep / ANNEALING.proposalsPerIteration;
    } while (!slice.isSpent(iterations));
    const best = kernel.bestObjective < Infinity ? kernel.bestPoint() : undefined;
    return { iterations, reached: best && context.log.admits(best) ? context.keep(best) : Infinity };
  }

  /** Found by bisection on a sample of moves, so that it suits any units. */
  private temperatureFor(share: number): number {
    const costs: number[] = [];
    for (let draw = 0; draw < 4 * ANNEALING.proposalsPerStep && costs.length < 100; draw++) {
      const cost = Math.abs(this.kernel.sampleCost());
      if (cost > 1e-12 * Math.abs(this.context.bestObjective)) costs.push(cost);
    }
    let high = 10 * Math.max(Number.MIN_VALUE, ...costs);
    let low = high * 1e-12;
    for (let step = 0; step < 12; step++) {
      const middle = Math.sqrt(low * high);
      if (costs.reduce((sum, cost) => sum + Math.exp(-cost / middle), 0) > share * costs.length) high = middle;
      else low = middle;
    }
    return high;
  }
}
