import type { Budget } from '../../../base/budget.js';
import { convexified, withPerspective } from '../../../problem/convexify.js';
import { hasConvexRemainder } from '../../../problem/convexity.js';
import type { Proof } from '../../../problem/incumbents.js';
import { binariesOf, variableCount, type Problem } from '../../../problem/problem.js';
import { unitsOf } from '../../../problem/units.js';
import { Tree } from '../../exact/tree.js';
import type { SearchContext, Turn } from '../context.js';
import { EFFORT } from './tuning.js';

/** What the strategies of a search on a mixed problem share, beside its `SearchContext`. */
export class MixedContext {
  readonly binaries: number[];
  readonly hasConvexRemainder: boolean;
  /** The minimum of the relaxation, once a dive has found it. */
  relaxed: Float64Array | undefined;
  private knownModels: { convex?: Problem; strong?: Problem } | undefined;
  private knownTree: Tree | undefined;

  constructor(
    readonly search: SearchContext,
    readonly budget: Budget,
  ) {
    this.binaries = binariesOf(search.problem);
    this.hasConvexRemainder = hasConvexRemainder(search.problem);
  }

  /** The problem with a convex relaxation, and the same made stronger, if it has one. Their first variables are its own. */
  get models(): { convex?: Problem; strong?: Problem } {
    if (!this.knownModels) {
      const convex = convexified(this.search.problem);
      this.knownModels = { convex, strong: convex && withPerspective(convex) };
    }
    return this.knownModels;
  }

  /** For searches in which most binaries are fixed, each of which then starts from the basis of the last. */
  get tree(): Tree {
    return (this.knownTree ??= new Tree(this.models.strong as Problem, this.search.random));
  }

  /** Only a point below this is worth finding. */
  get cutoff(): number {
    return below(this.search.bestObjective);
  }

  /** Offers a point whose continuous values should be the best for its binaries. If they cannot be trusted, they are found again. */
  async offer(point: Float64Array): Promise<Proof> {
    const { problem, log } = this.search;
    const x = point.subarray(0, variableCount(problem));
    const units = unitsOf(problem).variables;
    const isFarOut = x.some((value, variable) => Math.abs(value) > EFFORT.farOut * units[variable]);
    return !isFarOut && (log.offer(x) || log.admits(x)) ? undefined : this.complete(x);
  }

  complete(point: Float64Array): Promise<Proof> {
    return this.search.complete(point, this.budget);
  }

  /** The turn of a strategy that did this much work, and began with this best objective. */
  turn(work: number, before: number, proof?: Proof): Turn {
    const best = this.search.bestObjective;
    return { iterations: Math.ceil(work / EFFORT.workPerIteration), reached: best < before ? best : Infinity, proof };
  }
}

/** A value just enough below an objective to be an improvement. */
export function below(objective: number): number {
  return objective < Infinity
    ? objective - EFFORT.leastGain * Math.abs(objective) - EFFORT.leastGain ** 1.5
    : objective;
}

/** What a turn may use of the work that `ActiveSet` counts. */
export function workOf(slice: Budget): number {
  return slice.iterations * EFFORT.workPerIteration;
}
