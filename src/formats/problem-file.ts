import { basename } from 'node:path';
import { readTextFile } from '../base/files/text-file.js';
import { errorAt, oneOf } from '../base/input-error.js';
import type { Problem } from '../problem/problem.js';
import { numberFault } from './common/ranges.js';
import type { ProblemFormat } from './format.js';
import * as registry from './registry.js';

export const FORMATS: Readonly<Record<string, ProblemFormat>> = registry;
const EXTENSION = /\.(\w+)(\.gz)?$/i;

/** `formatName` is one of the registry's. By default the file's name gives it. */
export function readProblem(file: string, formatName: string | undefined = formatOf(file)): Problem {
  const text = readTextFile(file);
  if (!formatName) throw errorAt({ file }, unknownFormat());
  if (!/\S/.test(text)) throw errorAt({ file }, 'the file is empty');
  const problem = FORMATS[formatName].parse(text, file);
  const fault = numberFault(problem);
  if (fault) throw errorAt({ file }, fault);
  return problem;
}

/** The name of the format that has the file's extension. */
export function formatOf(file: string): string | undefined {
  const extension = EXTENSION.exec(file)?.[1].toLowerCase() ?? '';
  return Object.keys(FORMATS).find((name) => FORMATS[name].extensions.includes(extension));
}

export function unknownFormat(): string {
  const endings = Object.values(FORMATS).flatMap(({ extensions }) => extensions.map((extension) => `.${extension}`));
  return `expected a name that ends in ${oneOf(endings)}, with or without .gz`;
}

/** The file's name without its folder, and without the extensions of a problem file. */
export function instanceNameOf(file: string): string {
  const name = basename(file.replaceAll('\\', '/'));
  return formatOf(name) ? name.replace(EXTENSION, '') : name;
}
