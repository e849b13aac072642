import type { Budget } from '../../../base/budget.js';
import { ChainKernel } from '../../../kernels/chain-kernel.js';
import { binaryCosts, isPureBinary } from '../../../problem/problem.js';
import type { SearchContext } from '../context.js';
import { progressThrough } from '../progress.js';
import { costOfCopyingProducts } from '../set-up-costs.js';
import { defineStrategy, factorOn, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { rowUnits } from './row-prices.js';
import { widenedSides } from './row-state.js';
import { ANNEALING, CHAINS } from './tuning.js';

const options = {
  temperature: factorOn('the first temperature of a cooling'),
  cooling: { meaning: 'How many times colder a cooling ends than it began', default: 5, minimum: 1, maximum: 1e6 },
} as const;

/** Simulated annealing over ejection chains, for any rows. Each cooling starts from the incumbent. */
export const annealing = defineStrategy({
  appliesTo: ({ problem }) => isPureBinary(problem),
  role: 'improve',
  turnLength: 2,
  setUpCost: costOfCopyingProducts,
  options,
  create: (context, values) => new Annealing(context, values),
});

class Annealing implements Strategy {
  private readonly kernel: ChainKernel;
  private readonly longestColumn: number;

  constructor(
    private readonly context: SearchContext,
    private readonly values: ValuesOf<typeof options>,
  ) {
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
    const { firstAcceptance, quenchFrom, quench, countedFrom } = ANNEALING;
    const { cooling } = this.values;
    // A flip that violates many rows needs a long chain and is seldom worth it, so each cooling draws a limit.
    const maxBroken = Math.round(2 * (this.longestColumn / 2) ** (random.next() ** 2));
    kernel.startCooling(context.log.best?.x as Float64Array, maxBroken, CHAINS.spareFlips + maxBroken);
    const hottest = this.values.temperature * this.temperatureFor(random.logUniform(firstAcceptance));
    const progress = progressThrough(slice);
    let iterations = 0;
    do {
      const done = progress(iterations);
      const temperature = done < quenchFrom ? hottest / cooling ** done : hottest / cooling / quench;
      kernel.anneal(ANNEALING.proposalsPerStep, temperature, done > countedFrom ? Infinity : context.bestObjective);
      iterations += ANNEALING.proposalsPerStep / ANNEALING.proposalsPerIteration;
    } while (!slice.isSpent(iterations));
    const best = kernel.bestObjective < Infinity ? kernel.bestPoint() : undefined;
    return { iterations, reached: best && context.log.admits(best) ? context.keep(best) : Infinity };
  }

  /** The temperature that accepts this share of a sample of moves, by bisection. */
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
