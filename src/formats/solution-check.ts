import { objectiveAt } from '../problem/evaluate.js';
import { FEASIBILITY_TOLERANCE, violationsAt, type Violation } from '../problem/feasibility.js';
import { inSense, type Problem } from '../problem/problem.js';
import type { SolutionFile } from './solution-file.js';

export interface SolutionCheck {
  /** In the problem's own sense. */
  readonly objective: number;
  readonly violations: readonly string[];
  /** False if the file states another objective than the solution has. */
  readonly isClaimTrue: boolean;
}

export function checkSolution(problem: Problem, { x, claimedObjective }: SolutionFile): SolutionCheck {
  const objective = inSense(problem.sense, objectiveAt(problem, x));
  const isClaimTrue =
    Math.abs((claimedObjective ?? objective) - objective) <= FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(objective));
  return { objective, violations: [...violationsAt(problem, x)].map(describe), isClaimTrue };
}

function describe({ kind, name, value, lower, upper }: Violation): string {
  if (kind === 'integrality') return `binary ${name} is ${value}`;
  return `${kind === 'row' ? 'row' : 'variable'} ${name} is ${value}, ${value < lower ? `below ${lower}` : `above ${upper}`}`;
}
