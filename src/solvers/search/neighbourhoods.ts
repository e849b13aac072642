import type { Budget } from '../../base/budget.js';
import { gradientAt } from '../../problem/evaluate.js';
import type { Proof } from '../../problem/incumbents.js';
import { linearise, obstacleToLinearising } from '../../problem/linearise.js';
import { binariesOf, centreOf, isPureBinary, withLinearObjective, type Problem } from '../../problem/problem.js';
import { restrict } from '../../problem/restrict.js';
import { completeContinuous } from '../continuous/complete.js';
import { withinReach } from '../continuous/minimise.js';
import { solveMilp } from '../highs/milp.js';
import type { SearchContext, Strategy, Turn } from './context.js';
import { MIXED, NEIGHBOURHOODS } from './tuning.js';

/** Large-neighbourhood search: HiGHS solves for some related binaries while the rest stay as in the best solution. */
export class NeighbourhoodSearch implements Strategy {
  private readonly binaries: number[];
  private freeCount: number = NEIGHBOURHOODS.firstSize;
  private attempts = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly whole: Budget,
  ) {
    this.binaries = binariesOf(context.problem);
  }

  async work(slice: Budget): Promise<Turn> {
    const { context } = this;
    const before = context.bestObjective;
    let iterations = 0;
    let proof: Proof;
    do {
      const seconds = context.log.best ? this.whole.remaining() - NEIGHBOURHOODS.secondsInHand : this.whole.remaining();
      if (seconds <= 0) break;
      proof = await (context.log.best ? this.improve(context.log.best.x, seconds) : this.findFirst());
      iterations += NEIGHBOURHOODS.iterationsPerStep;
    } while (!proof && !slice.isSpent(iterations));
    return { iterations, reached: context.bestObjective < before ? context.bestObjective : Infinity, proof };
  }

  /** Any solution of the rows will do, and HiGHS can also prove that there is none. */
  private async findFirst(): Promise<Proof> {
    const { problem, random } = this.context;
    const effort = 2 ** this.attempts++;
    let point: Float64Array | undefined;
    const { proof } = await solveMilp(
      withLinearObjective(
        problem,
        problem.linear.map(() => 0),
      ),
      {
        budget: this.portion(
          effort * this.secondsFor(NEIGHBOURHOODS.firstSolution),
          effort * NEIGHBOURHOODS.nodesPerStep,
        ),
        seed: random.seed(),
        onSolution: (x) => {
          point = x;
        },
      },
    );
    if (point) return this.offerCompleted(point);
    return proof === 'infeasible' ? proof : undefined;
  }

  private async improve(best: Float64Array, seconds: number): Promise<Proof> {
    const { problem, random } = this.context;
    const free = this.relatedBinaries(best);
    const part = restrict(
      problem,
      new Map(this.binaries.filter((variable) => !free.has(variable)).map((variable) => [variable, best[variable]])),
    );
    if (!part) return undefined;
    const start = Float64Array.from(part.free, (variable) => best[variable]);
    const isExact = obstacleToLinearising(part.subproblem) === undefined;
    let point: Float64Array | undefined;
    const { proof } = await solveMilp(
      isExact ? linearise(part.subproblem) : this.tangentModel(part.subproblem, start),
      {
        budget: this.portion(Math.min(seconds, this.secondsFor(NEIGHBOURHOODS.step)), NEIGHBOURHOODS.nodesPerStep),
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
    const unbounded = point && (await this.offerCompleted(point));
    return unbounded ?? (isExact && (proof === 'unbounded' || (isWhole && proof === 'optimal')) ? proof : undefined);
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

  private secondsFor({ parts, minSeconds }: { parts: number; minSeconds: number }): number {
    return Math.max(minSeconds, this.whole.seconds / parts);
  }

  /** Under an iteration budget the clock must decide nothing, or a run would not repeat. */
  private portion(seconds: number, iterations: number): Budget {
    return this.whole.portion({ seconds: Number.isFinite(this.whole.iterations) ? Infinity : seconds, iterations });
  }

  private async offerCompleted(point: Float64Array): Promise<Proof> {
    const { problem, log } = this.context;
    log.offer(point);
    if (isPureBinary(problem)) return undefined;
    const completed = await completeContinuous(
      problem,
      point,
      this.whole.portion({ iterations: MIXED.completionSteps }),
    );
    if (typeof completed !== 'string') log.offer(completed);
    return completed === 'unbounded' ? completed : undefined;
  }
}
