import type { Budget } from '../../base/budget.js';
import { SelectionKernel, type Tactics } from '../../kernels/flip-kernel.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import type { Hunt, Strategy, Turn } from './context.js';
import { forKernel, integerScale } from './kernel-problem.js';

const MOST_ROWS = 32;
/** Moves between looks at the clock cost about this many vector operations. */
const WORK_PER_BURST = 2e6;

/** Whether the problem has the few, long rows that the kernel is for: none, a cardinality, some knapsacks. */
export function isSelectionProblem(problem: Problem): boolean {
  const rows = rowCount(problem);
  const entries = problem.rows.index.length;
  return rows <= 4 || (rows <= MOST_ROWS && entries >= 0.3 * rows * variableCount(problem));
}

/** Rounds of the vectorised tabu search, each from a new start and with tactics of its own. */
export class SelectionSearch implements Strategy {
  private readonly kernel: SelectionKernel;
  private readonly scale: number;
  private readonly typicalProduct: number;
  private readonly burst: number;
  private patience = 0;
  private rounds = 0;
  private bestReported = Infinity;

  /** `problem` is the hunt's own, or one that equals it at feasible points and is worse at all others. */
  constructor(
    private readonly hunt: Hunt,
    private readonly problem: Problem = hunt.problem,
  ) {
    const { random } = hunt;
    this.scale = integerScale(problem);
    this.kernel = new SelectionKernel(forKernel(hunt, problem, this.scale), () => random.next());
    const { coefficient } = hunt.problem.terms;
    const sample = coefficient.length > 0 ? coefficient : problem.linear;
    this.typicalProduct =
      Array.from({ length: 64 }, () => Math.abs(sample[random.below(sample.length)])).reduce((a, b) => a + b) / 64;
    this.burst = Math.ceil(
      Math.max(WORK_PER_BURST, 8 * coefficient.length) / (variableCount(problem) * (2 + rowCount(problem))),
    );
    this.startRound();
  }

  work(slice: Budget): Turn {
    const { kernel, hunt } = this;
    let iterations = 0;
    let reached = Infinity;
    while (!slice.isSpent(iterations)) {
      const wanted = Math.min(this.burst, slice.iterations - iterations);
      const made = kernel.move(wanted, this.patience);
      iterations += made;
      if (kernel.bestObjective < this.bestReported) {
        this.bestReported = kernel.bestObjective;
        hunt.log.offer(kernel.bestPoint());
      }
      reached = Math.min(reached, hunt.problem.constant + kernel.bestObjective / this.scale);
      if (made === wanted) continue;
      if (kernel.bestObjective < Infinity && (this.problem === hunt.problem || hunt.log.admits(kernel.bestPoint())))
        hunt.keep(kernel.bestPoint());
      this.startRound();
    }
    return { iterations, reached };
  }

  private startRound(): void {
    const { hunt } = this;
    const { random } = hunt;
    const start = hunt.nextStart();
    const ones = (hunt.log.best?.x ?? start).reduce((sum, value) => sum + value, 0);
    const between = (low: number, high: number): number => low * (high / low) ** random.next();
    const tenure = between(0.5, 2);
    const growth = between(0.004, 0.02);
    const tactics: Tactics = {
      riseTenure: tenure * Math.min(10 + ones / 100, ones / 3),
      fallTenure:
        (tenure * Math.min(10 + start.length / 100, (start.length - ones) / 3)) /
        Math.sqrt(rowCount(this.problem) || 1),
      noiseScale: between(0.01, 1) * this.typicalProduct * this.scale,
      growth,
      decay: growth * between(2, 8),
      idleDecay: growth * between(3, 8),
    };
    // Short rounds fill the pool quickly; long ones go deeper.
    this.patience = Math.ceil((500 + start.length) * Math.min(10, 1 + this.rounds++ / 20));
    this.kernel.startRound(start, random.seed(), tactics);
  }
}
