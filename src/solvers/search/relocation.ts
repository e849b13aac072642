import type { Budget } from '../../base/budget.js';
import { sampleDeviationOf } from '../../base/mean.js';
import { LARGEST_DENSE, SelectionKernel } from '../../kernels/flip-kernel.js';
import { rowCount, variableCount, type Problem, type SparseMatrix } from '../../problem/problem.js';
import type { Hunt, Strategy, Turn } from './context.js';
import { forKernel, integerScale } from './kernel-problem.js';

const PROPOSALS_PER_STEP = 32768;
/** So many proposals count as one iteration, which then costs about as much as a tabu move. */
const PROPOSALS_PER_ITERATION = 256;
/** In units of what one placed variable's products weigh: the range of a cooling's first temperature, and its last. */
const COOLEST_START = 0.5;
const HOTTEST_START = 0.85;
const END = 0.16;
const COUNTED_FROM = 0.2;
const QUENCH_FROM = 0.97;

/** A relocation keeps the number of ones, which makes sense where a row besides the conflicts holds that number. */
export function canRelocate(priced: Problem): boolean {
  return rowCount(priced) > 0 && variableCount(priced) <= LARGEST_DENSE;
}

/** Simulated annealing for placements. Each cooling starts from the best solution. */
export class Relocation implements Strategy {
  private readonly kernel: SelectionKernel;
  private readonly scale: number;

  constructor(
    private readonly hunt: Hunt,
    priced: Problem & { readonly rivals: SparseMatrix },
  ) {
    this.scale = integerScale(priced);
    this.kernel = new SelectionKernel({ ...forKernel(hunt, priced, this.scale), rivals: priced.rivals }, () => 0);
  }

  /** A turn is one cooling. */
  work(slice: Budget): Turn {
    const { hunt, kernel } = this;
    const start = hunt.log.best?.x as Float64Array;
    const unit = this.scale * stakeAt(hunt.problem, start);
    const hottest = COOLEST_START * (HOTTEST_START / COOLEST_START) ** hunt.random.next();
    const startedAt = slice.elapsed();
    const seconds = slice.remaining();
    kernel.startRound(start, hunt.random.seed());
    let iterations = 0;
    do {
      const done = Number.isFinite(slice.iterations)
        ? iterations / slice.iterations
        : (slice.elapsed() - startedAt) / seconds;
      // While the walk is still leaving its start, that is not to be taken for a find.
      if (done < COUNTED_FROM) kernel.forgetBest();
      kernel.relocate(PROPOSALS_PER_STEP, unit * (done < QUENCH_FROM ? hottest * (END / hottest) ** done : END / 10));
      iterations += PROPOSALS_PER_STEP / PROPOSALS_PER_ITERATION;
    } while (!slice.isSpent(iterations));
    const best = kernel.bestPoint();
    return { iterations, reached: hunt.log.admits(best) ? hunt.keep(best) : Infinity };
  }
}

/** The size of the products among the ones, and the spread of their costs, for each of them. */
function stakeAt({ linear, diagonal, terms: { first, second, coefficient } }: Problem, x: Float64Array): number {
  const costs = [...x.keys()]
    .filter((variable) => x[variable] === 1)
    .map((variable) => linear[variable] + diagonal[variable]);
  let products = 0;
  for (let term = 0; term < first.length; term++)
    products += Math.abs(coefficient[term]) * x[first[term]] * x[second[term]];
  return products / (costs.length || 1) + (sampleDeviationOf(costs) ?? 0);
}
