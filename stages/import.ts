import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { errorAt, InputError } from '../src/base/input-error.js';
import { flag, integer, number, text, texts } from '../src/base/options.js';
import { Random } from '../src/base/random.js';
import { unread } from '../src/base/unread.js';
import type { Phase } from '../src/evaluation/report/attachments.js';
import { writtenSizeFault } from '../src/formats/common/sizes.js';
import { assertChoicesApply, formatOf, READ_OPTIONS, readProblem } from '../src/formats/problem-file.js';
import { filesByName, solutionFileBeside } from '../src/formats/problem-files.js';
import { readOptionsIn } from '../src/formats/read-options.js';
import { checkSolution } from '../src/formats/solution-check.js';
import { readSolution } from '../src/formats/solution-file.js';
import { fingerprintOf } from '../src/problem/fingerprint.js';
import { binariesOf, integersOf, rowCount, variableCount, type Problem } from '../src/problem/problem.js';
import { defineStage, type TaskContext } from '../src/runner/stage.js';
import { instance } from './common/artifacts.js';
import { groupName } from './common/splits.js';

const BYTES_A_SECOND = 10e6;

const share = number({ default: 0, minimum: 0, maximum: 1 });

/** Reads the user's files. The shares `train` and `validation` are drawn at random, or come first; the rest are test instances. */
export const importFiles = defineStage({
  kind: 'import',
  options: {
    files: texts(),
    train: share,
    validation: share,
    seed: integer({ default: 0 }),
    shuffle: flag(true),
    group: text('imported'),
    solutions: flag(false),
    ...READ_OPTIONS,
  },
  inputs: {},
  output: instance,
  phaseOf: (): Phase => 'instances',
  check: ({ train, validation }) =>
    train + validation > 1 + 1e-9
      ? { option: 'validation', cause: 'train and validation add up to more than 1' }
      : undefined,
  unread: ({ shuffle }) => unread(shuffle ? [] : ['seed'], 'the files are not shuffled', 'shuffle'),
  items({ files, train, validation, seed, shuffle, group, solutions, ...reading }, { group: _, ...swept }) {
    const byName = filesByName(files, reading.format);
    const draws = new Map([...byName.keys()].map((name) => [name, new Random('split', seed, name).next()]));
    const drawn = shuffle ? [...draws].sort(([, a], [, b]) => a - b) : [...draws];
    const splits = new Map(
      drawn.map(([name], rank) => [name, splitAt((rank + 0.5) / drawn.length, train, validation)]),
    );
    refuseTooFew([...byName.values()], files, train, validation);
    return [...byName].map(([name, $file]) => {
      const format = reading.format ?? formatOf($file);
      if (format) assertChoicesApply($file, format, reading);
      const solution = solutions ? solutionFileBeside($file) : undefined;
      return {
        name,
        labels: { instance: name, split: splits.get(name) as string, group: groupName(group, swept) },
        options: {
          file: { $file },
          ...readOptionsIn({ ...reading, format }),
          ...(solution !== undefined && { solution: { $file: solution } }),
        },
      };
    });
  },
  seconds: ({ file }) => statSync(file.$file).size / BYTES_A_SECOND,
  run(_, { file, solution, ...reading }, context) {
    const problem = readProblem(file.$file, reading);
    const fault = writtenSizeFault(problem);
    if (fault) throw errorAt({ file: file.$file }, fault);
    const variables = variableCount(problem);
    const binaries = binariesOf(problem).length;
    const integers = integersOf(problem).length;
    const rows = rowCount(problem);
    context.report({ variables, binaries, ...(integers > 0 && { integers }), rows, terms: problem.terms.first.length });
    context.report({ fingerprint: fingerprintOf(problem) });
    const x = solution && soundSolution(solution.$file, problem, context);
    return x ? { ...problem, solution: x } : problem;
  },
});

/** A faulty solution is reported and not used. Its problem can still be solved. */
function soundSolution(file: string, problem: Problem, context: TaskContext): Float64Array | undefined {
  try {
    const solution = readSolution(file, problem);
    const { objective, violations, isClaimTrue } = checkSolution(problem, solution);
    if (violations.length > 0) throw errorAt({ file }, `is infeasible, as ${violations[0]}`);
    if (!isClaimTrue)
      throw errorAt({ file }, `states the objective ${solution.claimedObjective}, and has ${objective}`);
    context.report({ solution: objective });
    return solution.x;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The task's key holds no path, so what it stores must hold none.
    const solutionFault = error.message.replace(file, '');
    context.report({ solutionFault });
    context.note(`its solution is not used: .sol${solutionFault}`);
    return undefined;
  }
}

function splitAt(position: number, train: number, validation: number): string {
  if (position < train) return 'train';
  return position < train + validation ? 'validation' : 'test';
}

/** Every split that has a share must get a file. */
function refuseTooFew(found: readonly string[], patterns: readonly string[], train: number, validation: number): void {
  const wanted = [train, validation, 1 - train - validation].filter((share) => share > 1e-9).length;
  const isEnough = (count: number): boolean =>
    new Set(Array.from({ length: count }, (_, rank) => splitAt((rank + 0.5) / count, train, validation))).size >=
    wanted;
  if (isEnough(found.length)) return;
  let needed = found.length;
  while (!isEnough(needed) && needed < 10_000) needed++;
  const listed = found.slice(0, 5).map((file) => basename(file));
  throw new InputError(
    `too few problem files in ${patterns.join(', ')}: found ${found.length} (${listed.join(', ')}), and the shares of train, validation and test need at least ${needed}`,
  );
}
