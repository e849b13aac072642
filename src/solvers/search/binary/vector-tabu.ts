import type { Budget } from '../../../base/budget.js';
import { FlipKernel, type TabuSettings } from '../../../kernels/flip-kernel.js';
import { rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import type { SearchContext, Strategy, Turn } from '../context.js';
import { forKernel, integerScale } from './kernel-problem.js';
import { KINDS, VECTOR_TABU } from '../tuning.js';

/** Whether the problem has the few, long rows that the kernel is for: none, a cardinality, some knapsacks. */
export function hasFewLongRows(problem: Problem): boolean {
  const rows = rowCount(problem);
  const entries = problem.rows.index.length;
  return (
    rows <= KINDS.maxRowsOfAnyKind ||
    (rows <= KINDS.maxLongRows && entries >= KINDS.longRowFill * rows * variableCount(problem))
  );
}

/** Rounds of the vectorised tabu search, each from a new start and with settings of its own. */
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
    private readonly problem: Problem = context.problem,
    private readonly tiltChance: number = VECTOR_TABU.tilt.chance,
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
    const tenure = random.logUniform(VECTOR_TABU.tenureFactor);
    const growth = random.logUniform(VECTOR_TABU.weightGrowth);
    const settings: TabuSettings = {
      riseTenure: tenure * tenureAmong(ones, ones),
      fallTenure: (tenure * tenureAmong(start.length, start.length - ones)) / Math.sqrt(rowCount(this.problem) || 1),
      noiseScale: random.logUniform(VECTOR_TABU.noise) * this.typicalProduct * this.scale,
      growth,
      decay: growth * random.logUniform(VECTOR_TABU.decayFactor),
      idleDecay: growth * random.logUniform(VECTOR_TABU.idleDecayFactor),
    };
    const stretch = Math.min(VECTOR_TABU.maxStretch, 1 + this.rounds / VECTOR_TABU.roundsPerStretch);
    this.rounds++;
    this.patience = Math.ceil((VECTOR_TABU.basePatience + start.length) * stretch);
    this.kernel.startRound(start, random.seed(), { ...settings, ...this.tilt() });
  }

  /**
   * An objective with squares is often a risk less a return. The empty choice has no risk and draws every walk to it, so
   * some rounds follow a larger return. Gives the longer tenures that such a round needs.
   */
  private tilt(): Partial<TabuSettings> {
    const { linear, diagonal } = this.problem;
    const { random } = this.context;
    if (!diagonal.some((square) => square > 0)) return {};
    const { factor, riseTenure, fallTenure } = VECTOR_TABU.tilt;
    const isTilted = this.rounds > 1 && random.next() < this.tiltChance;
    const times = isTilted ? this.scale * random.logUniform(factor) : 0;
    this.kernel.tiltBy(linear.map((cost) => times * cost));
    if (!isTilted) return {};
    const longest = linear.length / VECTOR_TABU.maxTabuPart;
    return {
      riseTenure: Math.min(longest, random.logUniform(riseTenure)),
      fallTenure: Math.min(longest, random.logUniform(fallTenure)),
    };
  }
}

/** A tenure that grows with `size`, and leaves most of the `movable` variables free. */
function tenureAmong(size: number, movable: number): number {
  const { baseTenure, variablesPerTenure, maxTabuPart } = VECTOR_TABU;
  return Math.min(baseTenure + size / variablesPerTenure, movable / maxTabuPart);
}
