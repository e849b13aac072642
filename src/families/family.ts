import type { Random } from '../control/random.js';
import type { Problem } from '../problem/problem.js';

export interface FamilyParameters {
  readonly variables: number;
  /** The share of all products that have a coefficient. */
  readonly density: number;
  /** The share of the items that a solution holds. Each family has its own default. */
  readonly selected?: number;
  /** The number of knapsack rows, where a family has several. */
  readonly knapsacks: number;
}

/** Draws one instance, which is always feasible. */
export type Family = (parameters: FamilyParameters, random: Random) => Problem;
