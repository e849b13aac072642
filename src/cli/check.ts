import { readProblem } from '../formats/problem-file.js';
import { readSolution } from '../formats/solution-file.js';
import { objectiveAt } from '../problem/evaluate.js';
import { FEASIBILITY_TOLERANCE, violationsAt, type Violation } from '../problem/feasibility.js';
import { inSense } from '../problem/problem.js';
import { EXIT } from './exit-codes.js';

export interface CheckFlags {
  readonly json?: boolean;
}

const VIOLATIONS_SHOWN = 10;

/** Fails when the solution is infeasible, or its file states another objective than it has. */
export function checkCommand(file: string, solutionFile: string, flags: CheckFlags): number {
  const problem = readProblem(file);
  const { x, claimedObjective = null } = readSolution(solutionFile, problem);
  const objective = inSense(problem.sense, objectiveAt(problem, x));
  const violations = [...violationsAt(problem, x)].map(describe);
  const feasible = violations.length === 0;
  const isClaimTrue =
    Math.abs((claimedObjective ?? objective) - objective) <= FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(objective));
  if (flags.json)
    console.log(JSON.stringify({ feasible, sense: problem.sense, objective, claimedObjective, violations }));
  else {
    console.log(`${feasible ? 'feasible' : 'infeasible'}, objective ${objective} (${problem.sense})`);
    if (!isClaimTrue) console.log(`  the file states the objective ${claimedObjective}`);
    for (const violation of violations.slice(0, VIOLATIONS_SHOWN)) console.log(`  ${violation}`);
    if (violations.length > VIOLATIONS_SHOWN) console.log(`  and ${violations.length - VIOLATIONS_SHOWN} more`);
  }
  return feasible && isClaimTrue ? EXIT.done : EXIT.failed;
}

function describe({ kind, name, value, lower, upper }: Violation): string {
  if (kind === 'integrality') return `binary ${name} is ${value}`;
  return `${kind === 'row' ? 'row' : 'variable'} ${name} is ${value}, ${value < lower ? `below ${lower}` : `above ${upper}`}`;
}
