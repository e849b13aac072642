import type { Budget } from '../../../base/budget.js';
import { hasConvexRemainder } from '../../../problem/convexity.js';
import type { Proof } from '../../../problem/incumbents.js';
import { binariesOf, variableCount, type Problem } from '../../../problem/problem.js';
import { Domains } from '../../../problem/propagation.js';
import { unitsOf } from '../../../problem/units.js';
import { Tree } from '../../exact/tree.js';
import type { SearchContext, Turn } from '../context.js';
import { guideOf } from './guide.js';
import { Majorant } from './majorant.js';
import { EFFORT, WINDOW_SEARCH, WINDOWS } from './tuning.js';

/** What the strategies of a search on a mixed problem share, beside its `SearchContext`. */
export class MixedContext {
  readonly binaries: number[];
  /** Absent if the continuous part is convex as it is. */
  readonly majorant: Majorant | undefined;
  /** The minimum of the relaxation, once a dive has found it. */
  relaxed: Float64Array | undefined;
  /** Good points that the strategies have lately passed. Parts of them may be better than the best solution's. */
  readonly rivals: Float64Array[] = [];
  private knownTree: Tree | undefined;

  constructor(
    readonly search: SearchContext,
    readonly budget: Budget,
  ) {
    this.binaries = binariesOf(search.problem);
    this.majorant = hasConvexRemainder(search.problem) ? undefined : new Majorant(search.problem);
  }

  /** What dives and windows search, unless a binary multiplies an unbounded variable. Its first variables are the problem's. */
  get model(): Problem | undefined {
    return guideOf(this.majorant?.problem ?? this.search.problem);
  }

  /** For searches in which most binaries are fixed, each of which then starts from the basis of the last. */
  get tree(): Tree {
    const model = this.model as Problem;
    return (this.knownTree ??= new Tree(
      model,
      this.search.random,
      new Domains(model, WINDOW_SEARCH.longestPropagated),
    ));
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

  addRival(x: Float64Array): void {
    this.rivals.push(x);
    if (this.rivals.length > WINDOWS.rivals) this.rivals.shift();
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
