import type { Budget } from '../base/budget.js';
import { objectiveAt, objectiveTermsAt } from './evaluate.js';
import { isFeasible } from './feasibility.js';
import type { Problem } from './problem.js';
import type { Reformulation } from './reformulation.js';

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

/** As a share of its terms, how far above a proved bound the value of an optimum may lie. */
const OPTIMALITY_TOLERANCE = 1e-5;

/** Keeps the improving solutions of one problem. It trusts no solver: each is checked and valued here. */
export class IncumbentLog {
  private readonly incumbents: Incumbent[] = [];
  private worst: Solution | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly budget: Budget,
    private readonly onIncumbent?: (incumbent: Incumbent) => void,
    private readonly outer?: { readonly log: IncumbentLog; readonly lift: Reformulation['lift'] },
  ) {}

  /** A log of the reformulated problem. It takes only what this one would, and passes its incumbents on. */
  through({ problem, lift }: Reformulation): IncumbentLog {
    const passOn = ({ x, time }: Incumbent): boolean => this.offer(lift(x), time);
    return new IncumbentLog(problem, this.budget, passOn, { log: this, lift });
  }

  get best(): Incumbent | undefined {
    return this.incumbents.at(-1);
  }

  /** Whether the point is feasible and the best so far. */
  offer(point: Float64Array, time: number = this.budget.elapsed()): boolean {
    const x = this.snap(point);
    const objective = objectiveAt(this.problem, x);
    const best = this.best;
    const isBest = !best || objective < best.objective - 1e-12 * Math.abs(best.objective);
    const isWorst = !this.worst || objective > this.worst.objective;
    if (!(isBest || isWorst) || !this.isSound(x)) return false;
    if (isWorst) this.worst = { x, objective };
    if (!isBest) return false;
    const incumbent = { x, objective, time: Math.max(time, best?.time ?? 0) };
    this.incumbents.push(incumbent);
    this.onIncumbent?.(incumbent);
    return true;
  }

  /** Offers the exact point for the best one's binaries. Incumbents that are lower only by using up the tolerance give way. */
  correct(point: Float64Array): void {
    if (!this.admits(point)) return;
    const objective = objectiveAt(this.problem, this.snap(point));
    const time = this.best?.time;
    const count = this.incumbents.length;
    while (this.best && this.best.objective < objective - 1e-12 * Math.abs(objective)) this.incumbents.pop();
    const isReplacing = this.incumbents.length < count;
    if (isReplacing) this.outer?.log.correct(this.outer.lift(point));
    this.offer(point, isReplacing ? time : undefined);
  }

  outcome({ proof, bound, statistics, warning }: Verdict = {}): Outcome {
    const { incumbents, best, worst } = this;
    const found = { incumbents, worst, bound, statistics, ...(warning !== undefined && { warning }) };
    if (proof === 'unbounded') return { ...found, status: proof };
    if (!best) return { ...found, status: proof === 'infeasible' ? proof : 'unknown' };
    const isOptimal = proof === 'optimal' && this.reaches(best, bound ?? Infinity);
    return isOptimal ? { ...found, status: proof, bound: best.objective } : { ...found, status: 'feasible' };
  }

  /** Whether the point is feasible once it is rounded as an offer would be. */
  admits(point: Float64Array): boolean {
    return this.isSound(this.snap(point));
  }

  private isSound(x: Float64Array): boolean {
    return this.outer ? this.outer.log.admits(this.outer.lift(x)) : isFeasible(this.problem, x);
  }

  /** A reformulation's optimum may have been refused here, or have another value by rounding. */
  private reaches({ x, objective }: Solution, bound: number): boolean {
    return objective <= bound || objective <= bound + OPTIMALITY_TOLERANCE * objectiveTermsAt(this.problem, x);
  }

  /** Rounds binaries and pulls values into their bounds, undoing a solver's tolerances. */
  private snap(point: Float64Array): Float64Array {
    const { isBinary, lower, upper } = this.problem;
    return lower.map((low, k) => Math.min(upper[k], Math.max(low, isBinary[k] ? Math.round(point[k]) : point[k])) + 0);
  }
}
