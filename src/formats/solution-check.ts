import { ownValues } from '../problem/encoding.js';
import { objectiveAt } from '../problem/evaluate.js';
import { FEASIBILITY_TOLERANCE, violationsAt, type Violation } from '../problem/feasibility.js';
import { nearZero } from '../problem/integers/shift.js';
import { inSense, kindOf, type Problem } from '../problem/problem.js';
import type { SolutionFile } from './solution-file.js';

export interface SolutionCheck {
  /** In the problem's own sense. */
  readonly objective: number;
  readonly violations: readonly string[];
  /** False if the file states another objective than the solution has. */
  readonly isClaimTrue: boolean;
}

export function checkSolution(
  problem: Problem,
  { x, claimedObjective }: Omit<SolutionFile, 'isStated'>,
): SolutionCheck {
  const objective = inSense(problem.sense, objectiveAt(...nearZero(problem, x)));
  const isClaimTrue =
    Math.abs((claimedObjective ?? objective) - objective) <= FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(objective));
  const values = ownValues(problem, x);
  const violations = [...violationsAt(problem, x)].flatMap((violation) => inOwnWords(problem, values, violation));
  return { objective, violations, isClaimTrue };
}

function inOwnWords(problem: Problem, values: Float64Array, violation: Violation): string[] {
  const { kind, index, name, value, lower, upper } = violation;
  if (problem.encoding?.kind === 'spins') return [`spin ${name} is ${values[index]}, neither -1 nor 1`];
  // A variable that stands for a product is wrong only where one of its factors is, so it is not named.
  if (kind !== 'row' && index >= values.length) return [];
  if (kind === 'integrality') return [`${kindOf(problem, index)} ${name} is ${value}`];
  const side = value < lower ? `below ${lower}` : `above ${upper}`;
  return [`${kind === 'row' ? 'row' : 'variable'} ${name} is ${value}, ${side}`];
}
