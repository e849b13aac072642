import type { Budget } from '../../../base/budget.js';
import { sampleDeviationOf } from '../../../base/mean.js';
import { FlipKernel } from '../../../kernels/flip-kernel.js';
import { LARGEST_DENSE } from '../../../kernels/lines.js';
import { rowCount, variableCount, type Problem, type SparseMatrix } from '../../../problem/problem.js';
import type { SearchContext, Strategy, Turn } from '../context.js';
import { forKernel, integerScale } from './kernel-problem.js';
import { progressThrough } from '../progress.js';
import { RELOCATION } from '../tuning.js';

/** A relocation keeps the number of ones, which makes sense where a row besides the conflicts holds that number. */
export function canRelocate(priced: Problem): boolean {
  return rowCount(priced) > 0 && variableCount(priced) <= LARGEST_DENSE;
}

/** Simulated annealing for placements. Each cooling starts from the best solution. */
export class Relocation implements Strategy {
  private readonly kernel: FlipKernel;
  private readonly scale: number;

  constructor(
    private readonly context: SearchContext,
    priced: Problem & { readonly rivals: SparseMatrix },
  ) {
    this.scale = integerScale(priced);
    this.kernel = new FlipKernel({ ...forKernel(context, priced, this.scale), rivals: priced.rivals }, () => 0);
  }

  /** A turn is one cooling. */
  work(slice: Budget): Turn {
    const { context, kernel } = this;
    const start = context.log.best?.x as Float64Array;
    const unit = this.scale * changePerOne(context.problem, start);
    const { coolestStart, hottestStart, end, quenchFrom, quench } = RELOCATION;
    const hottest = context.random.logUniform([coolestStart, hottestStart]);
    const progress = progressThrough(slice);
    kernel.startRound(start, context.random.seed());
    let iterations = 0;
    do {
      const done = progress(iterations);
      // While the walk is still leaving its start, that is not to be taken for a find.
      if (done < RELOCATION.countedFrom) kernel.forgetBest();
      const temperature = done < quenchFrom ? hottest * (end / hottest) ** done : end / quench;
      kernel.relocate(RELOCATION.proposalsPerStep, unit * temperature);
      iterations += RELOCATION.proposalsPerStep / RELOCATION.proposalsPerIteration;
    } while (!slice.isSpent(iterations));
    const best = kernel.bestPoint();
    return { iterations, reached: context.log.admits(best) ? context.keep(best) : Infinity };
  }
}

/** The size of the products among the ones, and the spread of their costs, for each of them. */
function changePerOne({ linear, diagonal, terms: { first, second, coefficient } }: Problem, x: Float64Array): number {
  const costs = [...x.keys()]
    .filter((variable) => x[variable] === 1)
    .map((variable) => linear[variable] + diagonal[variable]);
  let products = 0;
  for (let term = 0; term < first.length; term++)
    products += Math.abs(coefficient[term]) * x[first[term]] * x[second[term]];
  return products / (costs.length || 1) + (sampleDeviationOf(costs) ?? 0);
}
