import type { Proof } from '../../problem/incumbents.js';
import { discreteMaskOf, type Problem, type Rows } from '../../problem/problem.js';

/** The linear part of a problem, without the names, which are slow to send. */
export interface LinearModel extends Pick<Problem, 'lower' | 'upper' | 'constant' | 'linear'> {
  readonly isDiscrete: Uint8Array;
  readonly rows: Omit<Rows, 'names'>;
}

export type Options = Readonly<Record<string, string | number | boolean>>;

export interface MilpJob {
  readonly model: LinearModel;
  readonly options: Options;
  /** The user's own options, which come last. */
  readonly parameters: Options;
  /** Values for the first variables, which HiGHS completes. */
  readonly start?: Float64Array;
  readonly isLogged: boolean;
}

export interface MilpResult {
  readonly proof: Proof | 'infeasible-or-unbounded';
  readonly bound?: number;
  readonly nodes: number;
}

export interface LpResult {
  readonly proof: Proof;
  readonly x: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly prices: Float64Array;
}

export interface HighsWorker {
  version(): Promise<string>;
  solveMilp(job: MilpJob): Promise<MilpResult>;
  /** Binaries and integers are relaxed. Without a model, it goes on from the basis of the last one. */
  minimise(cost: Float64Array, seconds: number, model?: LinearModel): Promise<LpResult>;
}

export interface HighsEvents {
  solution(x: Float64Array): void;
  bound(value: number): void;
  log(line: string): void;
}

export function linearModelOf(problem: Problem): LinearModel {
  const { lower, upper, constant, linear, rows } = problem;
  const { names, ...unnamed } = rows;
  return { isDiscrete: discreteMaskOf(problem), lower, upper, constant, linear, rows: unnamed };
}
