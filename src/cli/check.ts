import { counted } from '../base/counted.js';
import { assertOneStandardInput } from '../base/files/text-file.js';
import { readProblem } from '../formats/problem-file.js';
import type { ReadOptions } from '../formats/read-options.js';
import { checkSolution } from '../formats/solution-check.js';
import { readSolution } from '../formats/solution-file.js';
import { kindOf } from '../problem/problem.js';
import { EXIT } from './exit-codes.js';
import type { JsonFlag } from './flags.js';

const VIOLATIONS_SHOWN = 10;

/** Fails when the solution is infeasible, or its file states another objective than it has. */
export function checkCommand(file: string, solutionFile: string, flags: ReadOptions & JsonFlag): number {
  assertOneStandardInput([file, solutionFile]);
  const problem = readProblem(file, flags);
  const solution = readSolution(solutionFile, problem);
  const { claimedObjective = null } = solution;
  const { objective, violations, isClaimTrue } = checkSolution(problem, solution);
  const feasible = violations.length === 0;
  if (flags.json)
    console.log(JSON.stringify({ feasible, sense: problem.sense, objective, claimedObjective, violations }));
  else {
    console.log(`${feasible ? 'feasible' : 'infeasible'}, objective ${objective} (${problem.sense})`);
    if (!isClaimTrue) console.log(`  the file states the objective ${claimedObjective}`);
    for (const violation of violations.slice(0, VIOLATIONS_SHOWN)) console.log(`  ${violation}`);
    if (violations.length > VIOLATIONS_SHOWN) console.log(`  and ${violations.length - VIOLATIONS_SHOWN} more`);
    const leftOut = solution.isStated.filter((stated, k) => !stated && kindOf(problem, k) === 'continuous').length;
    if (!feasible && leftOut > 0)
      console.log(
        `  it leaves out ${counted(leftOut, 'continuous variable')}, taken as 0; "mbqp solve --start" completes it`,
      );
  }
  return feasible && isClaimTrue ? EXIT.done : EXIT.failed;
}
