import type { Budget } from '../base/budget.js';
import { objectiveAt } from './evaluate.js';
import { isFeasible } from './feasibility.js';
import { nearZero } from './integers/shift.js';
import { optimalityGapAt } from './optimality.js';
import { discreteMaskOf, type Problem } from './problem.js';
import { chained, overSameVariables, type Reformulation } from './reformulation.js';

export interface Solution {
  readonly x: Float64Array;
  /** In the minimised sense. */
  readonly objective: number;
}

export interface Incumbent extends Solution {
  /** Seconds on the budget's clock. */
  readonly time: number;
}

export type Status = 'optimal' | 'feasible' | 'infeasible' | 'unbounded' | 'unknown';

/** What a solver has proved, if anything. */
export type Proof = 'optimal' | 'infeasible' | 'unbounded' | undefined;

/** What a solver says when it stops. */
export interface Verdict {
  readonly proof?: Proof;
  /** No solution has a lower objective. */
  readonly bound?: number;
  /** The solver's own counts and findings. */
  readonly statistics?: Readonly<Record<string, string | number>>;
  /** Why the user should not take the answer on trust. */
  readonly warning?: string;
}

export interface Outcome extends Omit<Verdict, 'proof'> {
  readonly status: Status;
  /** Each better than the one before, so the last is the best of the pool. */
  readonly incumbents: readonly Incumbent[];
  /** The worst of the pool. */
  readonly worst?: Solution;
  /** How the method departed from what the user would expect of it. */
  readonly notice?: string;
}

/** An improvement below this share of the objective is taken for rounding, unless it is this share of the optimality gap. */
const LEAST_GAIN = 1e-12;
const SHARE_OF_THE_GAP = 0.1;

/** The log of the user's own problem, and how another problem stands for that. */
export interface Origin {
  readonly log: IncumbentLog;
  readonly reformulation: Reformulation;
}

/** Keeps the improving solutions of one problem. It trusts no solver: each is checked and valued here. */
export class IncumbentLog {
  private readonly incumbents: Incumbent[] = [];
  private worst: Solution | undefined;
  private knownGap: { best?: Incumbent; gap: number } = { gap: 0 };
  private provenBound = -Infinity;
  readonly origin: Origin;

  constructor(
    readonly problem: Problem,
    private readonly budget: Budget,
    private readonly onIncumbent?: (incumbent: Incumbent) => void,
    private readonly outer?: Origin,
  ) {
    const further = outer?.log.origin;
    this.origin =
      outer && further
        ? { log: further.log, reformulation: chained(further.reformulation, outer.reformulation) }
        : { log: this, reformulation: overSameVariables(problem) };
  }

  /** A log of the reformulated problem. It takes only what this one would, and passes its incumbents on. */
  through(reformulation: Reformulation): IncumbentLog {
    const passOn = ({ x, time }: Incumbent): boolean => this.take(reformulation.lift(x), time, () => true);
    return new IncumbentLog(reformulation.problem, this.budget, passOn, { log: this, reformulation });
  }

  get best(): Incumbent | undefined {
    return this.incumbents.at(-1);
  }

  /**
   * The best objective, less this share of the optimality gap. Both are taken on the user's own numbers,
   * as a reformulation rounds them, and given in the units of this problem.
   */
  cutoff(share = 1): number {
    const { log, reformulation } = this.origin;
    return log.best ? (log.best.objective - share * log.gap()) / reformulation.objectiveScale : Infinity;
  }

  /** The highest that `raiseBound` was given, here or on another form of the user's problem. */
  get bound(): number {
    const { log, reformulation } = this.origin;
    return log.provenBound / reformulation.objectiveScale;
  }

  /** Takes a value that is proved to be below every solution's. */
  raiseBound(bound: number): void {
    const { log, reformulation } = this.origin;
    if (bound > this.bound) log.provenBound = bound * reformulation.objectiveScale;
  }

  /** What a lower bound on the objective proves, if it reaches the cutoff. */
  proofBy(bound: number): Proof {
    if (!(bound >= this.cutoff())) return undefined;
    return this.origin.log.best ? 'optimal' : 'infeasible';
  }

  /** Whether the point is feasible and the best so far. */
  offer(point: Float64Array, time: number = this.budget.elapsed()): boolean {
    return this.take(point, time, (x) => this.isFeasibleForUser(x));
  }

  /** A point that an inner log passes on was checked there. */
  private take(point: Float64Array, time: number, isAdmitted: (x: Float64Array) => boolean): boolean {
    const x = this.snap(point);
    const objective = this.objectiveOf(x);
    const best = this.best;
    const isBest = !best || this.isGain(objective, best.objective);
    const isWorst = !this.worst || objective > this.worst.objective;
    if (!(isBest || isWorst) || !Number.isFinite(objective) || !isAdmitted(x)) return false;
    if (isWorst) this.worst = { x, objective };
    if (!isBest) return false;
    const incumbent = { x, objective, time: Math.max(time, best?.time ?? 0) };
    this.incumbents.push(incumbent);
    this.onIncumbent?.(incumbent);
    return true;
  }

  /** Offers the best point with exact continuous values, and drops incumbents that beat it only by a tolerance. */
  correct(point: Float64Array): void {
    if (!this.admits(point)) return;
    const objective = this.objectiveOf(this.snap(point));
    const time = this.best?.time;
    const count = this.incumbents.length;
    while (this.best && this.isGain(this.best.objective, objective)) this.incumbents.pop();
    const isReplacing = this.incumbents.length < count;
    if (isReplacing) this.outer?.log.correct(this.outer.reformulation.lift(point));
    this.offer(point, isReplacing ? time : undefined);
  }

  outcome({ proof, bound, statistics, warning }: Verdict = {}): Outcome {
    const { incumbents, best, worst } = this;
    // A solution may lie below a bound by what the rows' tolerances allow.
    const own = this.bound > -Infinity ? Math.min(this.bound, best?.objective ?? Infinity) : undefined;
    const found = { incumbents, worst, bound: bound ?? own, statistics, ...(warning !== undefined && { warning }) };
    if (proof === 'unbounded') return { ...found, status: proof };
    if (!best) return { ...found, status: proof === 'infeasible' ? proof : 'unknown' };
    const isOptimal = proof === 'optimal' && (bound ?? Infinity) >= this.cutoff();
    return isOptimal ? { ...found, status: proof, bound: best.objective } : { ...found, status: 'feasible' };
  }

  /** Whether the point is feasible once it is rounded as an offer would be. */
  admits(point: Float64Array): boolean {
    return this.isFeasibleForUser(this.snap(point));
  }

  /** Integers are valued on the user's own problem, as the terms of their bits may be large and cancel. */
  private objectiveOf(x: Float64Array): number {
    const { log, reformulation } = this.origin;
    if (!log.problem.isInteger) return objectiveAt(this.problem, x);
    return objectiveAt(...nearZero(log.problem, reformulation.lift(x))) / reformulation.objectiveScale;
  }

  private isFeasibleForUser(x: Float64Array): boolean {
    return this.outer ? this.outer.log.admits(this.outer.reformulation.lift(x)) : isFeasible(this.problem, x);
  }

  private isGain(objective: number, before: number): boolean {
    const gain = before - objective;
    if (gain <= 0 || gain > LEAST_GAIN * Math.abs(before)) return gain > 0;
    const { log, reformulation } = this.origin;
    return gain * reformulation.objectiveScale > SHARE_OF_THE_GAP * log.gap();
  }

  private gap(): number {
    const { best } = this;
    if (best && this.knownGap.best !== best)
      this.knownGap = { best, gap: optimalityGapAt(...nearZero(this.problem, best.x)) };
    return this.knownGap.gap;
  }

  /** Rounds binaries and integers, and pulls values into their bounds, undoing a solver's tolerances. */
  private snap(point: Float64Array): Float64Array {
    const { lower, upper } = this.problem;
    const isDiscrete = discreteMaskOf(this.problem);
    const x = new Float64Array(lower.length);
    for (let k = 0; k < x.length; k++)
      x[k] = Math.min(upper[k], Math.max(lower[k], isDiscrete[k] ? Math.round(point[k]) : point[k])) + 0;
    return x;
  }
}
