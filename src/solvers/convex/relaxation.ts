import type { Budget } from '../../base/budget.js';
import { getOrCompute } from '../../base/remembered.js';
import { switchesOf } from '../../problem/presolve/switches.js';
import type { Bounds } from '../../problem/presolve/bounds.js';
import type { Problem } from '../../problem/problem.js';
import { ActiveSet } from './active-set.js';

/** The relaxation of a tree. What a binary switches off is fixed together with it, which spares most pivots. */
export class Relaxation extends ActiveSet {
  /** As they are now. */
  readonly bounds: Bounds;
  private readonly switched = new Map<number, { variable: number; offAt: number }[]>();

  constructor(problem: Problem) {
    super(problem);
    this.bounds = { lower: problem.lower.slice(), upper: problem.upper.slice() };
    switchesOf(problem).forEach((link, variable) => {
      if (!link || problem.lower[variable] > 0 || problem.upper[variable] < 0) return;
      getOrCompute(this.switched, link.binary, () => []).push({ variable, offAt: link.offAt });
    });
  }

  setBinary(binary: number, lower: number, upper: number): void {
    if (this.bounds.lower[binary] === lower && this.bounds.upper[binary] === upper) return;
    this.place(binary, lower, upper);
    for (const { variable, offAt } of this.switched.get(binary) ?? []) {
      if (lower === offAt && upper === offAt) this.place(variable, 0, 0);
      else this.place(variable, this.problem.lower[variable], this.problem.upper[variable]);
    }
  }

  /**
   * Fixes the binaries as in the point, and solves for as long as the slice lasts. False if it must go on in another, as a
   * solve from far away can take longer than the whole search may.
   */
  warmUp(binaries: readonly number[], x: Float64Array, slice: Budget, maxWork: number): boolean {
    const { work } = this;
    for (const binary of binaries) this.setBinary(binary, Math.round(x[binary]), Math.round(x[binary]));
    return (
      this.solve(slice, Infinity, maxWork) !== 'unfinished' || (slice.remaining() > 0 && this.work - work <= maxWork)
    );
  }

  /** At a minimum with the binary fixed: about what its other value would cost, if each variable that it switches moved alone. */
  costOfFlipping(binary: number): number {
    const { diagonal, lower, upper } = this.problem;
    const value = this.bounds.lower[binary];
    let cost = (1 - 2 * value) * this.reducedCostOf(binary);
    for (const { variable, offAt } of this.switched.get(binary) ?? []) {
      const slope = this.reducedCostOf(variable);
      const wanted = slope === 0 ? 0 : -slope / (2 * diagonal[variable]);
      const change =
        value === offAt ? Math.min(upper[variable], Math.max(lower[variable], wanted)) : -this.valueOf(variable);
      cost += Number.isFinite(change) ? change * (slope + diagonal[variable] * change) : -Math.abs(slope);
    }
    return cost;
  }

  private place(variable: number, lower: number, upper: number): void {
    this.bounds.lower[variable] = lower;
    this.bounds.upper[variable] = upper;
    this.setBounds(variable, lower, upper);
  }
}
