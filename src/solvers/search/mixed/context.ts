import type { Budget } from '../../../base/budget.js';
import { remembered } from '../../../base/remembered.js';
import { hasConvexRemainder } from '../../../problem/convex/convexity.js';
import type { Proof } from '../../../problem/incumbents.js';
import { variableCount, type Problem } from '../../../problem/problem.js';
import { Domains } from '../../../problem/rows/propagation.js';
import { unitsOf } from '../../../problem/units.js';
import { Tree } from '../../exact/tree.js';
import { effortWithin, type Effort, type Relaxer } from '../../rounding/relaxer.js';
import { completeGuess } from '../../rounding/repair.js';
import { TOLERANCES } from '../../rounding/tuning.js';
import type { SearchContext } from '../context.js';
import { convexModelOf, guideOf, type ConvexModel } from './guide.js';
import { Majorant } from './majorant.js';
import { MIXED } from './tuning.js';

export const mixedContextOf = remembered((search: SearchContext) => new MixedContext(search));

export function hasGuide(search: SearchContext): boolean {
  return mixedContextOf(search).convexModel !== undefined;
}

/** What the strategies that solve relaxations share, beside the `SearchContext`. */
export class MixedContext {
  /** Absent if the continuous part is convex. */
  readonly majorant: Majorant | undefined;
  /** The minimum of the relaxation, once a strategy has found it. */
  relaxed: Float64Array | undefined;
  /** The levels of its perspectives there. */
  levels: Float64Array | undefined;
  /** Whether a strategy has failed to find that minimum in time. */
  isRelaxationUnsolved = false;
  /** Recent good points, for crossover with the incumbent. */
  readonly parents: Float64Array[] = [];
  private knownGuide: Problem | undefined;
  private knownTree: Tree | undefined;

  constructor(readonly search: SearchContext) {
    this.majorant = hasConvexRemainder(search.problem) ? undefined : new Majorant(search.problem);
  }

  /** There is none if a binary multiplies an unbounded variable. */
  get convexModel(): ConvexModel | undefined {
    if (!this.majorant) return convexModelOf(this.search.problem);
    const model = convexModelOf(this.majorant.problem);
    return model && { ...model, excess: Infinity };
  }

  /** What dives and windows search. */
  get guide(): Problem | undefined {
    return (this.knownGuide ??= guideOf(this.majorant?.problem ?? this.search.problem, this.levels));
  }

  /** One tree for all searches in which most binaries are fixed, so that each starts from the basis of the last. */
  get tree(): Tree {
    const guide = this.guide as Problem;
    return (this.knownTree ??= new Tree(guide, this.search.random, new Domains(guide, MIXED.longestPropagatedRow)));
  }

  get cutoff(): number {
    return below(this.search.bestObjective);
  }

  /** Whether the relaxation can be solved, and leaves room for a solution that is better by this share. */
  mayGain(share: number): boolean {
    const { bestObjective, log } = this.search;
    return !this.isRelaxationUnsolved && !(bestObjective - log.bound < share * Math.abs(bestObjective));
  }

  /** Offers a point of the guide. If its continuous values are infeasible or suspiciously large, they are solved for again. */
  async offer(point: Float64Array): Promise<Proof> {
    const { problem, log } = this.search;
    const x = point.subarray(0, variableCount(problem));
    const units = unitsOf(problem).variables;
    const mayBeUnbounded = x.some((value, variable) => Math.abs(value) > MIXED.hugeValue * units[variable]);
    return !mayBeUnbounded && (log.offer(x) || log.admits(x)) ? undefined : this.search.complete(x);
  }

  /** The minimum of the relaxation. It is solved for roughly, unless a strategy has tried that. */
  async relaxedBy(relaxer: Relaxer): Promise<Float64Array | undefined> {
    if (!this.isRelaxationUnsolved) this.relaxed ??= (await relaxer.minimise(TOLERANCES.rough))?.x;
    this.isRelaxationUnsolved = !this.relaxed;
    return this.relaxed;
  }

  /** Makes a solution of a guess at the binaries, and offers it. */
  async offerGuess(guess: Float64Array, effort: Effort): Promise<Proof> {
    const { problem } = this.search;
    const x = await completeGuess(
      this.majorant?.problem ?? problem,
      guess.subarray(0, variableCount(problem)),
      this.search.random,
      effort,
    );
    if (x) this.addParent(x);
    return x && this.offer(x);
  }

  /** Work that cannot pause must leave time for other strategies, in case it does not finish. */
  effortOfOneSolve(share: number = MIXED.shareOfOneSolve): Effort {
    return effortWithin(this.search.budget, share);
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
