import { writeTextFile } from '../base/files/atomic-write.js';
import { errorAt, quote } from '../base/input-error.js';
import type { Problem } from '../problem/problem.js';
import { NAME_RULES, withPortableNames, withSplitRows } from './common/portable.js';
import { DIALECTS, type Dialect } from './dialects.js';
import { formatLp } from './lp/writer.js';
import { fitNumber, formatMps } from './mps/writer.js';
import { formatOf, unknownFormat } from './problem-file.js';
import { formatQplib } from './qplib/writer.js';

/** Writes the format that the file's name says. Gives a sentence for each thing that the format could not keep. */
export function writeProblem(file: string, original: Problem, dialect?: Dialect): string[] {
  const format = formatOf(file);
  if (!format) throw errorAt({ file }, unknownFormat());
  assertDialect(file, format, dialect);
  // Readers do not agree on the syntax of a range in an LP file, and MPS cannot state an empty one.
  const split = withSplitRows(original, (lower, upper) =>
    format === 'lp' ? lower !== upper && Number.isFinite(upper - lower) : format === 'mps' && lower > upper,
  );
  const { problem, changes } = withPortableNames(split, NAME_RULES[dialect === 'fixed' ? 'fixedMps' : format]);
  let rounded = 0;
  const fitted = (value: number): string => {
    const text = fitNumber(value);
    if (Number(text) !== value) rounded++;
    return text;
  };
  const writers = {
    lp: () => formatLp(problem),
    mps: () => formatMps(problem, dialect === 'fixed' ? fitted : String),
    qplib: () => formatQplib(problem, dialect === '2018' ? dialect : 'current'),
  };
  writeTextFile(file, writers[format]());
  const example = changes[0]?.map(quote).join(' to ');
  return [
    ...(changes.length > 0 ? [`${changes.length} of the names had to change, such as ${example}.`] : []),
    ...(rounded > 0 ? [`${rounded} of the numbers were rounded to the 12 characters of the fixed format.`] : []),
  ];
}

export function assertDialect(file: string, format: keyof typeof DIALECTS, dialect: Dialect | undefined): void {
  const known: readonly string[] = DIALECTS[format];
  if (dialect && !known.includes(dialect))
    throw errorAt({ file }, `a .${format} file has no dialect "${dialect}"; expected ${known.join(' or ')}`);
}
