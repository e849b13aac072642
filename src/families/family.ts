import type { OptionSpecs } from '../base/options.js';
import { Random } from '../base/random.js';
import type { Problem } from '../problem/problem.js';
import type { Point } from '../wind/area.js';
import type { Climate } from '../wind/climate.js';

/** Which instance of a data set is wanted. */
export interface Draw {
  readonly seed: number;
  readonly split: string;
  readonly index: number;
}

/** What `generate` gives every family. */
export interface FamilyParameters extends Draw {
  readonly variables: number;
  /** The share of all products that have a coefficient. */
  readonly density: number;
  /** The share of the items that a solution holds. Each family has its own default. */
  readonly selected?: number;
  /** The number of knapsack rows, where a family has several. */
  readonly knapsacks: number;
  /** Free for a user's module to define. */
  readonly parameters?: object;
}

/** A problem, with what it takes to draw a solution if it is a wind farm. */
export interface Instance extends Problem {
  readonly farm?: { readonly sites: readonly Point[]; readonly climate: Climate };
  /** A feasible point that the user gave. Only the collection of training solutions reads it. */
  readonly solution?: Float64Array;
}

/** `Given` is what `generate` has for it, and `Parameters` all that one instance depends on. */
export interface Family<Given = FamilyParameters, Parameters extends Draw = FamilyParameters> {
  /** Further options of `generate`, which only this family is given. */
  readonly options?: OptionSpecs;
  /** For a family that depends on less than it is given, or on a file. The result is in the task's key. */
  resolve?(given: Given): Parameters;
  /** What seeds an instance, if not the family's name, the seed, the split and the index. */
  seedOf?(parameters: Parameters): readonly (string | number)[];
  /** Draws one instance, which is always feasible. */
  draw(parameters: Parameters, random: Random): Instance | Promise<Instance>;
}

/** For a family that is drawn at several sizes. With one seed for all, a larger instance would hold a smaller one. */
export function seedWithSize(name: string): (parameters: FamilyParameters) => (string | number)[] {
  return ({ variables, seed, split, index }) => [name, variables, seed, split, index];
}

/** Each instance has a random source of its own, so a larger data set keeps the instances it had. */
export function drawInstance<Parameters extends Draw>(
  name: string,
  family: Family<never, Parameters>,
  parameters: Parameters,
): Instance | Promise<Instance> {
  const seedParts = family.seedOf?.(parameters) ?? [name, parameters.seed, parameters.split, parameters.index];
  return family.draw(parameters, new Random(...seedParts));
}
