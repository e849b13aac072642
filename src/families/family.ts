import type { Random } from '../base/random.js';
import type { Problem } from '../problem/problem.js';
import type { Point } from '../wind/area.js';
import type { Climate } from '../wind/climate.js';

export interface FamilyParameters {
  readonly variables: number;
  /** The share of all products that have a coefficient. */
  readonly density: number;
  /** The share of the items that a solution holds. Each family has its own default. */
  readonly selected?: number;
  /** The number of knapsack rows, where a family has several. */
  readonly knapsacks: number;
  readonly farm?: Readonly<{ climate: Climate; scenarios: number; spacing: number; gridStep: number }>;
}

/** A problem, with what it takes to draw a solution if it is a wind farm. */
export interface Instance extends Problem {
  readonly farm?: { readonly sites: readonly Point[]; readonly climate: Climate };
}

/** Draws one instance, which is always feasible. */
export type Family = (parameters: FamilyParameters, random: Random) => Instance;
