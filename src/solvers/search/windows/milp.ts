import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import { tighten } from '../../../problem/presolve/prepare.js';
import { wideRangeIn } from '../../../problem/presolve/ranges.js';
import { variableCount } from '../../../problem/problem.js';
import { asReformulation } from '../../../problem/reformulation.js';
import { restrict } from '../../../problem/restrict.js';
import { meetsBound } from '../../exact/trust.js';
import { OuterApproximation } from '../../outer/approximation.js';
import { solveScaled } from '../../outer/rounds.js';
import type { Strategy, Turn } from '../context.js';
import { FirstSolution, stepBudget } from '../first-solution.js';
import { NEIGHBOURHOODS } from '../tuning.js';
import { Arms } from '../mixed/arms.js';
import type { MixedContext } from '../mixed/context.js';
import { MILP_NEIGHBOURHOODS as TUNING } from '../mixed/tuning.js';
import { Windows } from './choosers.js';

/** HiGHS solves for a large window of binaries, with tangents in place of squares. Its cuts make up for weak rows. */
export class MilpNeighbourhoods implements Strategy {
  private readonly windows: Windows;
  private readonly arms: Arms;
  private readonly first: FirstSolution;

  constructor(private readonly mixed: MixedContext) {
    this.windows = new Windows(mixed);
    this.arms = new Arms([1], TUNING.firstSize, mixed.binaries.length, TUNING.growth);
    this.first = new FirstSolution(mixed.search, mixed.budget);
  }

  async work(slice: Budget): Promise<Turn> {
    const { search, budget } = this.mixed;
    const before = search.bestObjective;
    let iterations = 0;
    let proof: Proof;
    do {
      const { best } = search.log;
      if (best && budget.remaining() <= NEIGHBOURHOODS.secondsInHand) break;
      proof = await (best ? this.improve(best) : this.first.find());
      iterations += TUNING.iterationsPerStep;
    } while (!proof && !slice.isSpent(iterations));
    return { ...this.mixed.turn(0, before, proof), iterations };
  }

  private async improve(best: Solution): Promise<Proof> {
    const { mixed, windows, arms } = this;
    const { binaries, search, budget } = mixed;
    const arm = arms.next();
    windows.centreOn(best.x);
    const free = new Set(windows.choose(arm.kind, Math.round(arm.size)));
    const fixings = new Map(
      binaries.filter((variable) => !free.has(variable)).map((variable) => [variable, best.x[variable]]),
    );
    const restriction = restrict(search.problem, fixings);
    const part = restriction && tighten(asReformulation(restriction));
    const approximation = part && variableCount(part.problem) > 0 ? OuterApproximation.of(part.problem) : undefined;
    if (!part || !approximation) return undefined;
    const start = part.project(best.x);
    approximation.touch(start, TUNING.tangentsAt);
    if (mixed.relaxed) approximation.touch(part.project(mixed.relaxed));
    const found: Float64Array[] = [];
    const { proof, bound } = await solveScaled(approximation.milp(), {
      budget: stepBudget(budget, TUNING.step, TUNING.nodesPerStep, NEIGHBOURHOODS.secondsInHand),
      seed: search.random.seed(),
      start,
      parameters: TUNING.parameters,
      onSolution: (x) => found.push(part.lift(x)),
    });
    const others = found.filter((x) => binaries.some((variable) => Math.round(x[variable]) !== best.x[variable]));
    for (const x of others.slice(-TUNING.completed)) if (await mixed.complete(x)) return 'unbounded';
    const last = search.log.best as Solution;
    arms.record(arm, 1, proof !== undefined, last !== best);
    const isBoundTrue = fixings.size === 0 && bound !== undefined && wideRangeIn(part.problem) === undefined;
    return isBoundTrue && meetsBound(search.log, bound) ? 'optimal' : undefined;
  }
}
