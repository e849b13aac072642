import type { Budget } from '../base/budget.js';
import { isFeasible, objectiveAt } from './evaluate.js';
import type { Problem } from './problem.js';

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
}

export interface Outcome extends Omit<Verdict, 'proof'> {
  readonly status: Status;
  /** Each better than the one before, so the last is the best of the pool. */
  readonly incumbents: readonly Incumbent[];
  /** The worst of the pool. */
  readonly worst?: Solution;
}

/** How far above a solver's bound our own value of its optimum may lie, given its tolerances. */
const OPTIMALITY_TOLERANCE = 1e-4;

/** Keeps the improving solutions of one problem. It trusts no solver: each is checked and valued here. */
export class IncumbentLog {
  private readonly incumbents: Incumbent[] = [];
  private worst: Solution | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly budget: Budget,
    private readonly onIncumbent?: (incumbent: Incumbent) => void,
  ) {}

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
    if (!(isBest || isWorst) || !isFeasible(this.problem, x)) return false;
    if (isWorst) this.worst = { x, objective };
    if (!isBest) return false;
    const incumbent = { x, objective, time: Math.max(time, best?.time ?? 0) };
    this.incumbents.push(incumbent);
    this.onIncumbent?.(incumbent);
    return true;
  }

  outcome({ proof, bound, statistics }: Verdict = {}): Outcome {
    const { incumbents, best, worst } = this;
    const found = { incumbents, worst, bound, statistics };
    if (proof === 'unbounded') return { ...found, status: proof };
    if (!best) return { ...found, status: proof === 'infeasible' ? proof : 'unknown' };
    const slack = OPTIMALITY_TOLERANCE * Math.max(1, Math.abs(best.objective));
    const isOptimal = proof === 'optimal' && best.objective <= (bound ?? Infinity) + slack;
    return isOptimal ? { ...found, status: proof, bound: best.objective } : { ...found, status: 'feasible' };
  }

  /** Whether the point is feasible once it is rounded as an offer would be. */
  admits(point: Float64Array): boolean {
    return isFeasible(this.problem, this.snap(point));
  }

  /** Rounds binaries and pulls values into their bounds, undoing a solver's tolerances. */
  private snap(point: Float64Array): Float64Array {
    const { isBinary, lower, upper } = this.problem;
    return lower.map((low, k) => Math.min(upper[k], Math.max(low, isBinary[k] ? Math.round(point[k]) : point[k])) + 0);
  }
}
