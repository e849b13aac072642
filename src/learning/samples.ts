import type { Solution } from '../problem/incumbents.js';
import { binariesOf, type Problem } from '../problem/problem.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';

/** An instance with the solutions that a model learns from. */
export interface Samples {
  readonly problem: Problem;
  /** The relaxation that the subproblems were drawn around. */
  readonly relaxed?: RelaxedPoint;
  /** Those of the remembered instances, which a training adds if its network reads them. */
  readonly votes?: Float64Array;
  /** S⁺, best first. Empty when no subproblem had a solution. */
  readonly positives: readonly Solution[];
  /** The members of S⁻ that are worse than every positive. */
  readonly negatives: readonly Solution[];
  readonly infeasibleSubproblems: number;
}

/** U of Proposition 1: the binaries on which every negative agrees with this positive. */
export function sharedBinaries({ problem, negatives }: Samples, positive: Solution): number[] {
  return binariesOf(problem).filter((variable) => negatives.every(({ x }) => x[variable] === positive.x[variable]));
}

/** The best solution for each assignment of the binaries, best first. Times are dropped, so equal samples hash equal. */
export function distinct(problem: Problem, solutions: readonly Solution[]): Solution[] {
  const binaries = binariesOf(problem);
  const byAssignment = new Map<string, Solution>();
  for (const { x, objective } of solutions.toSorted((a, b) => a.objective - b.objective)) {
    const assignment = binaries.map((variable) => x[variable]).join('');
    if (!byAssignment.has(assignment)) byAssignment.set(assignment, { x, objective });
  }
  return [...byAssignment.values()];
}
