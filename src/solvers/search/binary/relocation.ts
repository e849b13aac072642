import type { Budget } from '../../../base/budget.js';
import { sampleDeviationOf } from '../../../base/mean.js';
import { FlipKernel } from '../../../kernels/flip-kernel.js';
import { LARGEST_DENSE } from '../../../kernels/lines.js';
import { isPureBinary, rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import type { SearchContext } from '../context.js';
import { progressThrough } from '../progress.js';
import { defineStrategy, factorOn, type Strategy, type Turn } from '../strategy.js';
import { withConflictsPriced, type PricedProblem } from './conflicts.js';
import { forKernel, integerScale } from './kernel-problem.js';
import { RELOCATION } from './tuning.js';

/** Simulated annealing that moves a 1 to another variable, such as a turbine to another site. It starts from the incumbent. */
export const relocation = defineStrategy({
  appliesTo({ problem }) {
    const priced = isPureBinary(problem) && variableCount(problem) <= LARGEST_DENSE && withConflictsPriced(problem);
    // A relocation keeps the number of ones, which makes sense only where a row besides the conflicts limits that number.
    return priced ? rowCount(priced) > 0 : false;
  },
  role: 'improve',
  turnLength: 2,
  options: { temperature: factorOn('the temperatures') },
  create: (context, { temperature }) => new Relocation(context, temperature),
});

class Relocation implements Strategy {
  private readonly kernel: FlipKernel;
  private readonly scale: number;

  constructor(
    private readonly context: SearchContext,
    private readonly temperatureFactor: number,
  ) {
    const priced = withConflictsPriced(context.problem) as PricedProblem;
    this.scale = integerScale(priced);
    this.kernel = new FlipKernel({ ...forKernel(context, priced, this.scale), rivals: priced.rivals }, () => 0);
  }

  /** A turn is one cooling. */
  work(slice: Budget): Turn {
    const { context, kernel } = this;
    const start = context.log.best?.x as Float64Array;
    const unit = this.temperatureFactor * this.scale * changePerOne(context.problem, start);
    const { firstTemperature, lastTemperature: coldest, quenchFrom, quench } = RELOCATION;
    const hottest = context.random.logUniform(firstTemperature);
    const progress = progressThrough(slice);
    kernel.startRound(start, context.random.seed());
    let iterations = 0;
    do {
      const done = progress(iterations);
      if (done < RELOCATION.countedFrom) kernel.forgetBest();
      const temperature = done < quenchFrom ? hottest * (coldest / hottest) ** done : coldest / quench;
      kernel.relocate(RELOCATION.proposalsPerStep, unit * temperature);
      iterations += RELOCATION.proposalsPerStep / RELOCATION.proposalsPerIteration;
    } while (!slice.isSpent(iterations));
    const best = kernel.bestPoint();
    return { iterations, reached: context.log.admits(best) ? context.keep(best) : Infinity };
  }
}

/** About what moving a 1 changes the objective by: its products with the other ones, plus the spread of their costs. */
function changePerOne({ linear, diagonal, terms: { first, second, coefficient } }: Problem, x: Float64Array): number {
  const costs = [...x.keys()]
    .filter((variable) => x[variable] === 1)
    .map((variable) => linear[variable] + diagonal[variable]);
  let products = 0;
  for (let term = 0; term < first.length; term++)
    products += Math.abs(coefficient[term]) * x[first[term]] * x[second[term]];
  return products / (costs.length || 1) + (sampleDeviationOf(costs) ?? 0);
}
