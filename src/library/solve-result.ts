import type { StrategyReport } from '../solvers/strategy-tally.js';

export interface TracePoint {
  /** Seconds since the solve began. */
  readonly time: number;
  readonly objective: number;
}

/** What `mbqp solve --json` prints. Objectives are in the problem's own sense. */
export interface SolveResult {
  /** `optimal`, `infeasible` and `unbounded` come only with a proof. */
  readonly status: 'optimal' | 'feasible' | 'infeasible' | 'unbounded' | 'unknown';
  readonly sense: 'min' | 'max';
  readonly objective: number | null;
  /** No solution is better. */
  readonly bound?: number;
  /** The distance from the objective to the bound, as a share of the larger of the two in size. */
  readonly gap?: number;
  readonly seconds: number;
  /** Why the answer should not be taken on trust, if there is a reason. */
  readonly warning?: string;
  /** Says so if the model was not used as it usually is, as on a problem of a structure that it does not remember. */
  readonly notice?: string;
  /** Each variable's value by its name; empty without a solution. */
  readonly solution: Readonly<Record<string, number>>;
  /** Each incumbent. */
  readonly trace: readonly TracePoint[];
  /** What each strategy of the built-in search did; empty if that did not run. */
  readonly strategies: readonly StrategyReport[];
}
