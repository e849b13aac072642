import type { Budget } from '../../../base/budget.js';
import { gradientAt } from '../../../problem/evaluate.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import { tighten } from '../../../problem/presolve/prepare.js';
import { wideRangeIn } from '../../../problem/presolve/ranges.js';
import { centreOf, isPureBinary, variableCount, withLinearObjective, type Problem } from '../../../problem/problem.js';
import { asReformulation, type Reformulation } from '../../../problem/reformulation.js';
import { restrict } from '../../../problem/restrict.js';
import { withinReach } from '../../continuous/minimise.js';
import { meetsBound } from '../../exact/trust.js';
import { fixingsOutside, Lns, type WindowResult } from '../../lns.js';
import { OuterApproximation } from '../../outer/approximation.js';
import { solveScaled } from '../../outer/rounds.js';
import type { SearchContext } from '../context.js';
import { milpBudget } from '../first-solution.js';
import { mixedContextOf } from '../mixed/context.js';
import { costOfMilps } from '../set-up-costs.js';
import { defineStrategy, factorOn, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { WindowChoosers } from './choosers.js';
import { MILP_WINDOWS } from './tuning.js';

const options = {
  size: factorOn('the size of its first window'),
  nodes: { meaning: 'The node limit of a window', default: 200, minimum: 1, maximum: 1e9, type: 'integer' },
} as const;

/** Large-neighbourhood search by HiGHS, on a MILP that approximates each window. Its cuts make up for weak rows. */
export const milpWindows = defineStrategy({
  appliesTo: () => true,
  role: 'improve',
  setUpCost: costOfMilps,
  options,
  create: (context, values) => new MilpWindows(context, values),
});

class MilpWindows implements Strategy {
  private readonly choosers: WindowChoosers;
  private readonly lns: Lns<WindowResult & { proof?: Proof }>;
  private readonly tuning;

  constructor(
    private readonly context: SearchContext,
    private readonly values: ValuesOf<typeof options>,
  ) {
    this.tuning = isPureBinary(context.problem) ? MILP_WINDOWS.binary : MILP_WINDOWS.mixed;
    const { sizing } = this.tuning;
    this.choosers = new WindowChoosers(mixedContextOf(context));
    this.lns = new Lns(context.binaries, {
      choosers: this.choosers.all,
      sizing: { ...sizing, first: Math.max(sizing.least, values.size * sizing.first), isShared: true },
      subsolver: (window) => this.solve(window),
    });
  }

  async work(slice: Budget): Promise<Turn> {
    const { log, budget } = this.context;
    let iterations = 0;
    let proof: Proof;
    do {
      if (budget.remaining() <= MILP_WINDOWS.reservedSeconds) return { iterations, isFinished: true };
      const best = log.best as Solution;
      this.choosers.centreOn(best.x);
      ({ proof } = await this.lns.step(best.objective));
      iterations += this.tuning.iterationsPerStep;
    } while (!proof && !slice.isSpent(iterations));
    return { iterations, proof };
  }

  private async solve(window: readonly number[]): Promise<WindowResult & { proof?: Proof }> {
    const { context } = this;
    const { problem, binaries, budget, log, random } = context;
    const best = (log.best as Solution).x;
    const restriction = restrict(problem, fixingsOutside(problem, window, best));
    const part = restriction && tighten(asReformulation(restriction));
    if (!part || variableCount(part.problem) === 0) return { isSolved: true };
    const start = part.project(best);
    const outer = this.outerApproximationOf(part, start);
    const { minSeconds, reservedSeconds, parameters, completed } = MILP_WINDOWS;
    const seconds = Math.max(minSeconds, this.tuning.timeShare * budget.seconds);
    const found: Float64Array[] = [];
    const { proof, bound } = await solveScaled(outer ?? this.tangentModelOf(part.problem, start), {
      budget: milpBudget(budget, Math.min(seconds, budget.remaining() - reservedSeconds), this.values.nodes),
      seed: random.seed(),
      start: outer && start,
      parameters,
      onSolution: (x) => found.push(part.lift(x)),
    });
    const isNew = (x: Float64Array): boolean => !outer || binaries.some((k) => Math.round(x[k]) !== best[k]);
    for (const x of found.filter(isNew).slice(-completed))
      if (await context.complete(x)) return { isSolved: true, proof: 'unbounded' };
    const isBoundValid = outer && window.length === binaries.length && wideRangeIn(part.problem) === undefined;
    return {
      isSolved: proof !== undefined,
      objective: context.bestObjective,
      proof: isBoundValid && bound !== undefined && meetsBound(log, bound) ? 'optimal' : undefined,
    };
  }

  /** Nothing if the continuous part is not convex. */
  private outerApproximationOf(part: Reformulation, start: Float64Array): Problem | undefined {
    const { relaxed } = mixedContextOf(this.context);
    const approximation = OuterApproximation.of(part.problem);
    approximation?.touch(start, MILP_WINDOWS.tangentsAt);
    if (relaxed) approximation?.touch(part.project(relaxed));
    return approximation?.milp();
  }

  /** The objective's gradient at a random place between the point and the centre of the bounds. */
  private tangentModelOf(problem: Problem, x: Float64Array): Problem {
    const share = this.context.random.next();
    const touching = centreOf(problem).map((middle, k) => share * middle + (1 - share) * x[k]);
    return withLinearObjective(withinReach(problem, x), gradientAt(problem, touching));
  }
}
