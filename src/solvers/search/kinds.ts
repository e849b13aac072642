import { remembered } from '../../base/remembered.js';
import { isPureBinary, rowCount, type Problem } from '../../problem/problem.js';
import { findAssignment } from './assignments/structure.js';
import { hasFewLongRows, withConflictsPriced } from './binary/conflicts.js';
import { findOrders } from './orders/structure.js';

/** A problem is of the first kind whose condition it meets. All but `mixed` have only binaries. */
const KINDS = {
  mixed: (problem) => !isPureBinary(problem),
  unconstrained: (problem) => rowCount(problem) === 0,
  assignment: (problem) => findAssignment(problem)?.isWhole === true,
  ordering: (problem) => findOrders(problem) !== undefined,
  knapsack: hasFewLongRows,
  conflicts: (problem) => withConflictsPriced(problem) !== undefined,
  general: () => true,
} satisfies Record<string, (problem: Problem) => boolean>;

export type ProblemKind = keyof typeof KINDS;

export const PROBLEM_KINDS = Object.keys(KINDS) as ProblemKind[];

export const kindOf = remembered(
  (problem: Problem) => PROBLEM_KINDS.find((kind) => KINDS[kind](problem)) as ProblemKind,
);
