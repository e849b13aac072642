import { assertOutputs, writeTextFile } from '../base/files/atomic-write.js';
import { assertCompressible, withoutCompression } from '../base/files/compression.js';
import { assertOneStandardInput } from '../base/files/text-file.js';
import { InputError } from '../base/input-error.js';
import { readProblem } from '../formats/problem-file.js';
import { assertDialect, writeProblem } from '../formats/problem-writer.js';
import type { ReadOptions } from '../formats/read-options.js';
import { SOLUTION_DIALECTS, type SolutionDialect } from '../formats/solution-dialects.js';
import { formatSolution, readSolution } from '../formats/solution-file.js';
import { objectiveAt } from '../problem/evaluate.js';
import { nearZero } from '../problem/integers/shift.js';

export interface ConvertFlags extends ReadOptions {
  readonly dialect?: string;
  readonly problem?: string;
  readonly json?: boolean;
}

export function convertCommand(input: string, output: string, flags: ConvertFlags): void {
  assertOutputs([output], [input, flags.problem ?? '']);
  assertOneStandardInput([input, flags.problem]);
  assertCompressible(output);
  const isSolution = /\.(sol|mst)$/i.test(withoutCompression(output));
  if (isSolution !== (flags.problem !== undefined))
    throw new InputError('--problem is needed when a solution is converted to a .sol file, and only then');
  const warnings = flags.problem === undefined ? writeProblem(output, readProblem(input, flags), flags.dialect) : [];
  if (flags.problem !== undefined) {
    assertDialect(output, 'sol', SOLUTION_DIALECTS, flags.dialect);
    const problem = readProblem(flags.problem, flags);
    const { x } = readSolution(input, problem);
    const objective = objectiveAt(...nearZero(problem, x));
    writeTextFile(output, formatSolution(problem, { x, objective }, flags.dialect as SolutionDialect));
  }
  for (const warning of warnings) console.error(`${output}: ${warning}`);
  if (flags.json) console.log(JSON.stringify({ output, warnings }));
}
