import type { Budget } from '../../../base/budget.js';
import { remembered } from '../../../base/remembered.js';
import { hasConvexRemainder } from '../../../problem/convex/convexity.js';
import type { Proof } from '../../../problem/incumbents.js';
import { variableCount, type Problem } from '../../../problem/problem.js';
import { Domains } from '../../../problem/rows/propagation.js';
import { unitsOf } from '../../../problem/units.js';
import { Tree } from '../../exact/tree.js';
import type { SearchContext } from '../context.js';
import { guideOf } from './guide.js';
import { Majorant } from './majorant.js';
import { MIXED } from './tuning.js';

export const mixedContextOf = remembered((search: SearchContext) => new MixedContext(search));

export function hasGuide(search: SearchContext): boolean {
  return mixedContextOf(search).guide !== undefined;
}

/** What the strategies that solve relaxations share, beside the `SearchContext`. */
export class MixedContext {
  /** Absent if the continuous part is convex. */
  readonly majorant: Majorant | undefined;
  /** The minimum of the relaxation, once a dive has found it. */
  relaxed: Float64Array | undefined;
  /** Recent good points, for crossover with the incumbent. */
  readonly parents: Float64Array[] = [];
  private knownTree: Tree | undefined;

  constructor(readonly search: SearchContext) {
    this.majorant = hasConvexRemainder(search.problem) ? undefined : new Majorant(search.problem);
  }

  /**
   * The convex model that dives and windows search. Its first variables are the problem's. There is none if a binary
   * multiplies an unbounded variable.
   */
  get guide(): Problem | undefined {
    return guideOf(this.majorant?.problem ?? this.search.problem);
  }

  /** One tree for all searches in which most binaries are fixed, so that each starts from the basis of the last. */
  get tree(): Tree {
    const guide = this.guide as Problem;
    return (this.knownTree ??= new Tree(guide, this.search.random, new Domains(guide, MIXED.longestPropagatedRow)));
  }

  get cutoff(): number {
    return below(this.search.bestObjective);
  }

  /** Offers a point of the guide. If its continuous values are infeasible or suspiciously large, they are solved for again. */
  async offer(point: Float64Array): Promise<Proof> {
    const { problem, log } = this.search;
    const x = point.subarray(0, variableCount(problem));
    const units = unitsOf(problem).variables;
    const mayBeUnbounded = x.some((value, variable) => Math.abs(value) > MIXED.hugeValue * units[variable]);
    return !mayBeUnbounded && (log.offer(x) || log.admits(x)) ? undefined : this.search.complete(x);
  }

  addParent(x: Float64Array): void {
    this.parents.push(x);
    if (this.parents.length > MIXED.maxParents) this.parents.shift();
  }
}

/** A value just enough below an objective to be an improvement. */
export function below(objective: number): number {
  return objective < Infinity ? objective - MIXED.minGain * Math.abs(objective) - MIXED.minGain ** 1.5 : objective;
}

/** What a turn may use of the work that `ActiveSet` counts. */
export function workOf(slice: Budget): number {
  return slice.iterations * MIXED.workPerIteration;
}

export function iterationsOf(work: number): number {
  return Math.ceil(work / MIXED.workPerIteration);
}
