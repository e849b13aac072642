import { writeTextFile } from '../base/files/atomic-write.js';
import { errorAt } from '../base/input-error.js';
import { sourceOf } from '../problem/encoding/own-variables.js';
import type { Problem } from '../problem/problem.js';
import { formatOf, FORMATS, unknownFormat } from './problem-file.js';

/** Writes the format that the file's name says. Gives a sentence for each thing that the format could not keep. */
export function writeProblem(file: string, problem: Problem, dialect?: string): readonly string[] {
  const formatName = formatOf(file);
  if (!formatName) throw errorAt({ file }, unknownFormat());
  const format = FORMATS[formatName];
  if (!format.write) throw errorAt({ file }, `the ${format.title} format can be read, but not written`);
  assertDialect(file, formatName, format.dialects ?? [], dialect);
  const { text, warnings } = format.write(sourceOf(problem), dialect);
  writeTextFile(file, text);
  return warnings;
}

export function assertDialect(file: string, formatName: string, known: readonly string[], dialect?: string): void {
  if (!dialect || known.includes(dialect)) return;
  throw errorAt(
    { file },
    `a .${formatName} file has no dialect "${dialect}"; expected ${known.join(' or ') || 'none'}`,
  );
}
