import { basename } from 'node:path';
import { errorAt } from '../files/input-error.js';
import { readTextFile } from '../files/text-file.js';
import type { Problem } from '../problem/problem.js';
import { parseLp } from './lp-reader.js';
import { parseQplib } from './qplib-reader.js';

const PARSERS = { lp: parseLp, qplib: parseQplib };
const EXTENSION = new RegExp(`\\.(${Object.keys(PARSERS).join('|')})(\\.gz)?$`, 'i');

export type ProblemFormat = keyof typeof PARSERS;

export function readProblem(file: string, format: ProblemFormat | undefined = formatOf(file)): Problem {
  const text = readTextFile(file);
  if (!format) throw errorAt({ file }, unknownFormat());
  if (!/\S/.test(text)) throw errorAt({ file }, 'the file is empty');
  return PARSERS[format](text, file);
}

export function formatOf(file: string): ProblemFormat | undefined {
  return EXTENSION.exec(file)?.[1].toLowerCase() as ProblemFormat | undefined;
}

export function unknownFormat(): string {
  const extensions = Object.keys(PARSERS).map((format) => `.${format}`);
  return `expected a name that ends in ${extensions.join(' or ')}, with or without .gz`;
}

/** The file's name without its folder and extensions. */
export function instanceNameOf(file: string): string {
  return basename(file.replaceAll('\\', '/')).replace(EXTENSION, '');
}
