import { assertOutputs, writeTextFile } from '../base/files/atomic-write.js';
import { InputError } from '../base/input-error.js';
import { readProblem } from '../formats/problem-file.js';
import { assertDialect, writeProblem } from '../formats/problem-writer.js';
import { SOLUTION_DIALECTS, type SolutionDialect } from '../formats/solution-dialects.js';
import { formatSolution, readSolution } from '../formats/solution-file.js';
import { objectiveAt } from '../problem/evaluate.js';
import { EXIT } from './exit-codes.js';

export interface ConvertFlags {
  readonly dialect?: string;
  readonly problem?: string;
  readonly json?: boolean;
}

export function convertCommand(input: string, output: string, flags: ConvertFlags): number {
  assertOutputs([output], [input, flags.problem ?? '']);
  const isSolution = /\.(sol|mst)(\.gz)?$/i.test(output);
  if (isSolution !== (flags.problem !== undefined))
    throw new InputError('--problem is needed when a solution is converted to a .sol file, and only then');
  const warnings = flags.problem === undefined ? writeProblem(output, readProblem(input), flags.dialect) : [];
  if (flags.problem !== undefined) {
    assertDialect(output, 'sol', SOLUTION_DIALECTS, flags.dialect);
    const problem = readProblem(flags.problem);
    const { x } = readSolution(input, problem);
    writeTextFile(
      output,
      formatSolution(problem, { x, objective: objectiveAt(problem, x) }, flags.dialect as SolutionDialect),
    );
  }
  for (const warning of warnings) console.error(`${output}: ${warning}`);
  if (flags.json) console.log(JSON.stringify({ output, warnings }));
  return EXIT.done;
}
