import { basename } from 'node:path';
import { readTextFile } from '../base/files/text-file.js';
import { errorAt } from '../base/input-error.js';
import type { Problem } from '../problem/problem.js';
import { numberFault } from './common/ranges.js';
import { parseLp } from './lp/reader.js';
import { parseMps } from './mps/reader.js';
import { parseQplib } from './qplib/reader.js';

const PARSERS = { lp: parseLp, mps: parseMps, qplib: parseQplib };
const EXTENSION = /\.(lp|mps|qps|qplib)(\.gz)?$/i;

export type ProblemFormat = keyof typeof PARSERS;

export function readProblem(file: string, format: ProblemFormat | undefined = formatOf(file)): Problem {
  const text = readTextFile(file);
  if (!format) throw errorAt({ file }, unknownFormat());
  if (!/\S/.test(text)) throw errorAt({ file }, 'the file is empty');
  const problem = PARSERS[format](text, file);
  const fault = numberFault(problem);
  if (fault) throw errorAt({ file }, fault);
  return problem;
}

export function formatOf(file: string): ProblemFormat | undefined {
  return EXTENSION.exec(file)?.[1].toLowerCase().replace('qps', 'mps') as ProblemFormat | undefined;
}

export function unknownFormat(): string {
  return 'expected a name that ends in .lp, .mps, .qps or .qplib, with or without .gz';
}

/** The file's name without its folder and extensions. */
export function instanceNameOf(file: string): string {
  return basename(file.replaceAll('\\', '/')).replace(EXTENSION, '');
}
