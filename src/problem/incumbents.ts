import type { Budget } from '../control/budget.js';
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

export interface Outcome {
  readonly status: Status;
  /** Each better than the one before. */
  readonly incumbents: readonly Incumbent[];
}

/** Keeps the improving solutions of one problem. It trusts no solver: each is checked and valued here. */
export class IncumbentLog {
  private readonly incumbents: Incumbent[] = [];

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
    if (best && !(objective < best.objective - 1e-12 * Math.abs(best.objective))) return false;
    if (!isFeasible(this.problem, x)) return false;
    const incumbent = { x, objective, time: Math.max(time, best?.time ?? 0) };
    this.incumbents.push(incumbent);
    this.onIncumbent?.(incumbent);
    return true;
  }

  outcome(proof?: Proof): Outcome {
    const { incumbents } = this;
    if (proof === 'unbounded') return { status: proof, incumbents };
    if (this.best) return { status: proof === 'optimal' ? proof : 'feasible', incumbents };
    return { status: proof === 'infeasible' ? proof : 'unknown', incumbents };
  }

  /** Rounds binaries and pulls values into their bounds, undoing a solver's tolerances. */
  private snap(point: Float64Array): Float64Array {
    const { isBinary, lower, upper } = this.problem;
    return lower.map((low, k) => Math.min(upper[k], Math.max(low, isBinary[k] ? Math.round(point[k]) : point[k])) + 0);
  }
}
