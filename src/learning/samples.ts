import type { Solution } from '../problem/incumbents.js';
import { integerBitsIn, withBits, type IntegerBits } from '../problem/integers/bits.js';
import { binariesOf, discreteMaskOf, hasIntegers, markedIn, type Problem } from '../problem/problem.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';

/** An instance with the solutions that a model learns from. */
export interface Samples {
  /** It has bits in place of the instance's integers, as a network predicts only binaries. */
  readonly problem: Problem;
  /** Where those bits are. */
  readonly integers?: IntegerBits;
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

/** Takes solutions in a problem's own integers to the bits that samples hold. */
export function samplesInBits(samples: Samples): Samples {
  if (!hasIntegers(samples.problem)) return samples;
  const { problem, project } = withBits(samples.problem);
  const inBits = ({ x, objective }: Solution): Solution => ({ x: project(x), objective });
  const [positives, negatives] = [samples.positives, samples.negatives].map((solutions) => solutions.map(inBits));
  return { ...samples, problem, integers: integerBitsIn(problem), positives, negatives };
}

/** U of Proposition 1: the binaries on which every negative agrees with this positive. */
export function sharedBinaries({ problem, negatives }: Samples, positive: Solution): number[] {
  return binariesOf(problem).filter((variable) => negatives.every(({ x }) => x[variable] === positive.x[variable]));
}

/** The best solution for each discrete assignment, best first. Times are dropped, so equal samples hash equal. */
export function distinct(problem: Problem, solutions: readonly Solution[]): Solution[] {
  const discrete = markedIn(discreteMaskOf(problem));
  const byAssignment = new Map<string, Solution>();
  for (const { x, objective } of solutions.toSorted((a, b) => a.objective - b.objective)) {
    const assignment = discrete.map((variable) => x[variable]).join();
    if (!byAssignment.has(assignment)) byAssignment.set(assignment, { x, objective });
  }
  return [...byAssignment.values()];
}
