import { statSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { InputError } from '../src/base/input-error.js';
import { integer, number, text, texts } from '../src/base/options.js';
import { Random } from '../src/base/random.js';
import type { Phase } from '../src/evaluation/report/attachments.js';
import { formatOf, instanceNameOf, readProblem, unknownFormat } from '../src/formats/problem-file.js';
import { binariesOf, rowCount, variableCount } from '../src/problem/problem.js';
import { defineStage } from '../src/runner/stage.js';
import { instance } from './common/artifacts.js';
import { groupName } from './common/splits.js';

const BYTES_A_SECOND = 10e6;

const share = number({ default: 0, minimum: 0, maximum: 1 });

/** Reads the user's files. The shares `train` and `validation` are drawn at random; the rest are test instances. */
export const importFiles = defineStage({
  kind: 'import',
  options: { files: texts(), train: share, validation: share, seed: integer({ default: 0 }), group: text('imported') },
  inputs: {},
  output: instance,
  phaseOf: (): Phase => 'instances',
  check: ({ train, validation }) =>
    train + validation > 1 + 1e-9
      ? { option: 'validation', cause: 'train and validation add up to more than 1' }
      : undefined,
  items({ files, train, validation, seed, group }, { group: _, ...swept }) {
    const byName = filesByName(files);
    const draws = new Map([...byName.keys()].map((name) => [name, new Random('split', seed, name).next()]));
    const drawn = [...draws].sort(([, a], [, b]) => a - b);
    const splits = new Map(
      drawn.map(([name], rank) => [name, splitAt((rank + 0.5) / drawn.length, train, validation)]),
    );
    refuseTooFew([...byName.values()], files, train, validation);
    return [...byName].map(([name, $file]) => ({
      name,
      labels: { instance: name, split: splits.get(name) as string, group: groupName(group, swept) },
      options: { file: { $file }, format: formatOf($file) },
    }));
  },
  seconds: ({ file }) => statSync(file.$file).size / BYTES_A_SECOND,
  run(_, { file, format }, context) {
    const problem = readProblem(file.$file, format);
    const variables = variableCount(problem);
    const binaries = binariesOf(problem).length;
    const rows = rowCount(problem);
    context.report({ variables, binaries, rows, terms: problem.terms.first.length });
    return problem;
  },
});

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
  const listed = found
    .slice(0, 5)
    .map((file) => basename(file))
    .join(', ');
  throw new InputError(
    `too few problem files in ${patterns.join(', ')}: found ${found.length} (${listed}), and the shares of train, validation and test need at least ${needed}`,
  );
}

function filesByName(patterns: readonly string[]): Map<string, string> {
  const byName = new Map<string, string>();
  for (const file of new Set(patterns.flatMap(problemFilesAt))) {
    const name = instanceNameOf(file);
    if (byName.has(name)) throw new InputError(`${byName.get(name)} and ${file} would both be the instance "${name}"`);
    byName.set(name, file);
  }
  return byName;
}

/** A file, a folder or a glob. Other files among them, such as solutions and tables, are passed over. */
function problemFilesAt(pattern: string): string[] {
  const matches = filesAt(pattern);
  const files = matches.filter(formatOf).sort();
  if (files.length > 0) return files;
  const detail = matches.length > 0 ? `${unknownFormat()}, found ${matches[0]}` : `paths start from ${process.cwd()}`;
  throw new InputError(`no problem file matches "${pattern}": ${detail}`);
}

function filesAt(pattern: string): string[] {
  const found = statSync(pattern, { throwIfNoEntry: false });
  if (!found) return globSync(pattern, { absolute: isAbsolute(pattern) });
  return found.isFile() ? [pattern] : globSync('**', { cwd: pattern }).map((file) => join(pattern, file));
}
