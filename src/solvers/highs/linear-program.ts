import type { Budget } from '../../base/budget.js';
import { objectiveRange } from '../../problem/presolve/ranges.js';
import { objectiveScaleFor, scaled } from '../../problem/presolve/scaling.js';
import { withoutObjective, type Problem } from '../../problem/problem.js';
import { linearModelOf } from './protocol.js';
import { HighsThread } from './runtime.js';

/** A point of a relaxed problem. */
export interface RelaxedPoint {
  readonly x: Float64Array;
  /** The gradient less what the rows' prices explain: what it costs to move each variable off its bound. */
  readonly reducedCosts: Float64Array;
}

export type NoPoint = 'infeasible' | 'unbounded' | 'unknown';

/**
 * The bounds and rows of a problem, binaries relaxed, over which one linear cost after another is minimised.
 * Its answers guide heuristics, and are not checked as a proof must be.
 */
export class LinearProgram {
  private readonly region: ReturnType<typeof scaled>;
  private isSent = false;

  private constructor(
    private readonly problem: Problem,
    private readonly thread: HighsThread,
  ) {
    this.region = scaled(problem);
  }

  static over<T>(problem: Problem, use: (program: LinearProgram) => Promise<T>): Promise<T> {
    return HighsThread.borrow((thread) => use(new LinearProgram(withoutObjective(problem), thread)));
  }

  async minimise(cost: Float64Array, budget: Budget): Promise<(RelaxedPoint & { prices: Float64Array }) | NoPoint> {
    const { problem, lift, scales } = this.region;
    const unit = objectiveScaleFor(objectiveRange({ ...this.problem, linear: cost }, scales.variables));
    const factors = scales.variables.map((scale) => scale / unit);
    const scaledCost = cost.map((each, variable) => each * factors[variable]);
    const result = await this.thread.within(budget, (api, seconds) => {
      const model = this.isSent ? undefined : linearModelOf(problem);
      this.isSent = true;
      return api.minimise(scaledCost, seconds, model);
    });
    if (result?.proof !== 'optimal') return result?.proof ?? 'unknown';
    return {
      x: lift(result.x),
      reducedCosts: result.reducedCosts.map((each, variable) => each / factors[variable]),
      prices: result.prices.map((each, row) => (each * unit) / scales.rows[row]),
    };
  }
}
