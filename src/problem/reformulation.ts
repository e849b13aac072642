import type { Problem } from './problem.js';
import { valuesAt, type Restriction } from './restrict.js';

/** A problem that stands for another, with the way there and back. Binaries that stay keep their values. */
export interface Reformulation {
  readonly problem: Problem;
  /** Postsolve: maps a point of `problem` to the original's variables. */
  readonly lift: (x: Float64Array) => Float64Array;
  /** Maps a point of the original to the variables of `problem`. */
  readonly project: (x: Float64Array) => Float64Array;
  /** The original's objective is this one times the scale. */
  readonly objectiveScale: number;
}

/** For a problem that has the variables and the objective of the original. */
export function overSameVariables(problem: Problem): Reformulation {
  return { problem, lift: (x) => x, project: (x) => x, objectiveScale: 1 };
}

export function asReformulation({ subproblem, lift, free }: Restriction): Reformulation {
  return { problem: subproblem, lift, project: (x) => valuesAt(x, free), objectiveScale: 1 };
}

/** `second` reformulates the problem of `first`. */
export function chained(first: Reformulation, second: Reformulation): Reformulation {
  return {
    problem: second.problem,
    lift: (x) => first.lift(second.lift(x)),
    project: (x) => second.project(first.project(x)),
    objectiveScale: first.objectiveScale * second.objectiveScale,
  };
}
