import type { Budget } from '../../../base/budget.js';
import { FlipKernel, type TabuSettings } from '../../../kernels/flip-kernel.js';
import { isPureBinary, rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import type { SearchContext } from '../context.js';
import { defineStrategy, factorOn, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { hasFewLongRows, withConflictsPriced } from './conflicts.js';
import { forKernel, integerScale } from './kernel-problem.js';
import { VECTOR_TABU } from './tuning.js';

const options = {
  tenure: factorOn('the tenures'),
  patience: factorOn('the moves without progress that end a round'),
  tilt: { meaning: 'The share of the rounds that overweight the linear costs', default: 0.2, minimum: 0, maximum: 1 },
} as const;

/** Tabu search that scores every flip in one vectorised pass. Each round has a new start and draws its own settings. */
export const vectorTabu = defineStrategy({
  appliesTo: ({ problem }) => isPureBinary(problem) && formFor(problem) !== undefined,
  options,
  create: (context, values) => new VectorTabuSearch(context, formFor(context.problem) as Problem, values),
});

function formFor(problem: Problem): Problem | undefined {
  return hasFewLongRows(problem) ? problem : withConflictsPriced(problem);
}

export class VectorTabuSearch implements Strategy {
  private readonly kernel: FlipKernel;
  private readonly scale: number;
  private readonly typicalProduct: number;
  private readonly burst: number;
  private patience = 0;
  private rounds = 0;
  private bestReported = Infinity;

  /** `problem` is the context's own, or one that equals it at feasible points and is worse at all others. */
  constructor(
    private readonly context: SearchContext,
    private readonly problem: Problem,
    private readonly values: ValuesOf<typeof options>,
  ) {
    const { random } = context;
    this.scale = integerScale(problem);
    this.kernel = new FlipKernel(forKernel(context, problem, this.scale), () => random.next());
    const { coefficient } = context.problem.terms;
    const sample = coefficient.length > 0 ? coefficient : problem.linear;
    this.typicalProduct =
      Array.from({ length: 64 }, () => Math.abs(sample[random.below(sample.length)])).reduce((a, b) => a + b) / 64;
    this.burst = Math.ceil(
      Math.max(VECTOR_TABU.workPerBurst, 8 * coefficient.length) / (variableCount(problem) * (2 + rowCount(problem))),
    );
    this.startRound();
  }

  work(slice: Budget): Turn {
    const { kernel, context } = this;
    let iterations = 0;
    let reached = Infinity;
    while (!slice.isSpent(iterations)) {
      const wanted = Math.min(this.burst, slice.iterations - iterations);
      const made = kernel.move(wanted, this.patience);
      iterations += made;
      if (kernel.bestObjective < this.bestReported) {
        this.bestReported = kernel.bestObjective;
        context.log.offer(kernel.bestPoint());
      }
      reached = Math.min(reached, context.problem.constant + kernel.bestObjective / this.scale);
      if (made === wanted) continue;
      if (
        kernel.bestObjective < Infinity &&
        (this.problem === context.problem || context.log.admits(kernel.bestPoint()))
      )
        context.keep(kernel.bestPoint());
      this.startRound();
    }
    return { iterations, reached };
  }

  private startRound(): void {
    const { context } = this;
    const { random } = context;
    const start = context.nextStart();
    const ones = (context.log.best?.x ?? start).reduce((sum, value) => sum + value, 0);
    const tenure = this.values.tenure * random.logUniform(VECTOR_TABU.tenureFactor);
    const growth = random.logUniform(VECTOR_TABU.weightGrowth);
    const settings: TabuSettings = {
      riseTenure: tenure * tenureAmong(ones, ones),
      fallTenure: (tenure * tenureAmong(start.length, start.length - ones)) / Math.sqrt(rowCount(this.problem) || 1),
      noiseScale: random.logUniform(VECTOR_TABU.noise) * this.typicalProduct * this.scale,
      growth,
      decay: growth * random.logUniform(VECTOR_TABU.decayFactor),
      idleDecay: growth * random.logUniform(VECTOR_TABU.idleDecayFactor),
    };
    const factor = Math.min(VECTOR_TABU.maxPatienceFactor, 1 + this.rounds / VECTOR_TABU.roundsPerIncrease);
    this.rounds++;
    this.patience = Math.ceil((VECTOR_TABU.basePatience + start.length) * factor * this.values.patience);
    this.kernel.startRound(start, random.seed(), { ...settings, ...this.tilt() });
  }

  /**
   * An objective with squares is often a risk less a return. The empty portfolio has no risk and attracts every walk, so
   * some rounds overweight the return. Gives the longer tenures that such a round needs.
   */
  private tilt(): Partial<TabuSettings> {
    const { linear, diagonal } = this.problem;
    const { random } = this.context;
    if (!diagonal.some((square) => square > 0)) return {};
    const { factor, riseTenure, fallTenure } = VECTOR_TABU.tilt;
    const isTilted = this.rounds > 1 && random.next() < this.values.tilt;
    const times = isTilted ? this.scale * random.logUniform(factor) : 0;
    this.kernel.tiltBy(linear.map((cost) => times * cost));
    if (!isTilted) return {};
    const longest = VECTOR_TABU.maxTabuShare * linear.length;
    return {
      riseTenure: Math.min(longest, random.logUniform(riseTenure)),
      fallTenure: Math.min(longest, random.logUniform(fallTenure)),
    };
  }
}

/** A tenure that grows with `size`, and leaves most of the `movable` variables free. */
function tenureAmong(size: number, movable: number): number {
  const { baseTenure, variablesPerTenure, maxTabuShare } = VECTOR_TABU;
  return Math.min(baseTenure + size / variablesPerTenure, maxTabuShare * movable);
}
