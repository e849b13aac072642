import { writeTextFile } from '../base/files/atomic-write.js';
import { assertCompressible } from '../base/files/compression.js';
import { errorAt, oneOf } from '../base/input-error.js';
import type { Problem } from '../problem/problem.js';
import { writtenSizeFault } from './common/sizes.js';
import type { ProblemFormat } from './format.js';
import { formatOf, FORMATS } from './problem-file.js';

/** Writes the format that the file's name says. Gives a sentence for each thing that the format could not keep. */
export function writeProblem(file: string, problem: Problem, dialect?: string): readonly string[] {
  const formatName = formatOf(file);
  if (!formatName) throw errorAt({ file }, unknownFormat());
  const format = FORMATS[formatName];
  if (!format.write) throw errorAt({ file }, `the ${format.title} format can be read, but not written`);
  assertCompressible(file);
  assertDialect(file, formatName, format.dialects ?? [], dialect);
  const misfit = format.misfit?.(problem);
  if (misfit) throw errorAt({ file }, `the ${format.title} format cannot hold ${misfit}`);
  const fault = writtenSizeFault(problem);
  if (fault) throw errorAt({ file }, fault);
  const { text, warnings } = format.write(problem, dialect);
  writeTextFile(file, text);
  return [...warningsOnEncoding(problem, format), ...warnings];
}

export function assertDialect(file: string, formatName: string, known: readonly string[], dialect?: string): void {
  if (!dialect || known.includes(dialect)) return;
  const expected = known.join(' or ') || 'none';
  throw errorAt({ file }, `a .${formatName} file has no dialect "${dialect}"; expected ${expected}`);
}

function unknownFormat(): string {
  const endings = Object.values(FORMATS).flatMap((format) => (format.write ? format.extensions : []));
  return `expected a name that ends in ${oneOf(endings.map((ending) => `.${ending}`))}, with or without .gz`;
}

function warningsOnEncoding({ encoding }: Problem, { holdsSpins }: ProblemFormat): string[] {
  if (encoding?.kind === 'spins' && !holdsSpins) return ['Each spin is written as a binary: 0 for -1, and 1 for 1.'];
  if (encoding?.kind === 'products') return ['Each product in a row is written as a further binary, with three rows.'];
  return [];
}
