import type { Budget } from '../../base/budget.js';
import { gradientAt } from '../../problem/evaluate.js';
import type { Proof } from '../../problem/incumbents.js';
import { linearise, obstacleToLinearising } from '../../problem/linearise.js';
import { wideRangeIn } from '../../problem/presolve/ranges.js';
import { binariesOf, centreOf, withLinearObjective, type Problem } from '../../problem/problem.js';
import { restrict } from '../../problem/restrict.js';
import { withinReach } from '../continuous/minimise.js';
import { meetsBound } from '../exact/trust.js';
import { solveMilp } from '../highs/milp.js';
import type { SearchContext, Strategy, Turn } from './context.js';
import { FirstSolution, stepBudget } from './first-solution.js';
import { NEIGHBOURHOODS } from './tuning.js';

/** Large-neighbourhood search: HiGHS solves for some related binaries while the rest stay as in the best solution. */
export class NeighbourhoodSearch implements Strategy {
  private readonly binaries: number[];
  private freeCount: number = NEIGHBOURHOODS.firstSize;
  private readonly first: FirstSolution;

  constructor(
    private readonly context: SearchContext,
    private readonly whole: Budget,
  ) {
    this.binaries = binariesOf(context.problem);
    this.first = new FirstSolution(context, whole);
  }

  async work(slice: Budget): Promise<Turn> {
    const { context } = this;
    const before = context.bestObjective;
    let iterations = 0;
    let proof: Proof;
    do {
      const { best } = context.log;
      if (best && this.whole.remaining() <= NEIGHBOURHOODS.secondsInHand) break;
      proof = await (best ? this.improve(best.x) : this.first.find());
      iterations += NEIGHBOURHOODS.iterationsPerStep;
    } while (!proof && !slice.isSpent(iterations));
    return { iterations, reached: context.bestObjective < before ? context.bestObjective : Infinity, proof };
  }

  private async improve(best: Float64Array): Promise<Proof> {
    const { problem, random, log } = this.context;
    const free = this.relatedBinaries(best);
    const part = restrict(
      problem,
      new Map(this.binaries.filter((variable) => !free.has(variable)).map((variable) => [variable, best[variable]])),
    );
    if (!part) return undefined;
    const start = Float64Array.from(part.free, (variable) => best[variable]);
    const isExact = obstacleToLinearising(part.subproblem) === undefined;
    let point: Float64Array | undefined;
    const { proof, bound } = await solveMilp(
      isExact ? linearise(part.subproblem) : this.tangentModel(part.subproblem, start),
      {
        budget: stepBudget(this.whole, NEIGHBOURHOODS.step, NEIGHBOURHOODS.nodesPerStep, NEIGHBOURHOODS.secondsInHand),
        seed: random.seed(),
        start: isExact ? start : undefined,
        onSolution: (x) => {
          point = part.lift(x);
        },
      },
    );
    const isWhole = free.size === this.binaries.length;
    const wanted = this.freeCount * (proof ? NEIGHBOURHOODS.growth : NEIGHBOURHOODS.shrinkage);
    this.freeCount = Math.max(NEIGHBOURHOODS.minSize, Math.min(this.binaries.length, wanted));
    const unbounded = point && (await this.context.complete(point, this.whole));
    const isBoundTrue = isExact && isWhole && bound !== undefined && wideRangeIn(problem) === undefined;
    return unbounded ?? (isBoundTrue && meetsBound(log, bound) ? 'optimal' : undefined);
  }

  /** Where no exact linear model exists, the gradient somewhere between the point and the centre stands in for it. */
  private tangentModel(problem: Problem, x: Float64Array): Problem {
    const share = this.context.random.next();
    const touching = centreOf(problem).map((middle, k) => share * middle + (1 - share) * x[k]);
    return withLinearObjective(withinReach(problem, x), gradientAt(problem, touching));
  }

  /** Walks from variable to variable through shared rows and products, with as many ones as zeros where it can. */
  private relatedBinaries(best: Float64Array): Set<number> {
    const { problem, random, columns, neighbours } = this.context;
    const { binaries } = this;
    if (this.freeCount >= binaries.length) return new Set(binaries);
    const anyOf = ({ start, index }: typeof columns, line: number): number | undefined =>
      start[line] < start[line + 1] ? index[start[line] + random.below(start[line + 1] - start[line])] : undefined;
    const ones = binaries.filter((variable) => best[variable] === 1);
    const free = new Set<number>();
    let current = binaries[random.below(binaries.length)];
    for (let step = 1; free.size < this.freeCount; step++) {
      if (problem.isBinary[current]) free.add(current);
      const row = anyOf(columns, current);
      const next =
        row !== undefined && random.next() < NEIGHBOURHOODS.rowChance
          ? anyOf(problem.rows, row)
          : anyOf(neighbours, current);
      const fresh = step % NEIGHBOURHOODS.jumpAnywhereEvery === 0 || ones.length === 0 ? binaries : ones;
      current = next === undefined || step % NEIGHBOURHOODS.jumpEvery === 0 ? fresh[random.below(fresh.length)] : next;
    }
    return free;
  }
}
