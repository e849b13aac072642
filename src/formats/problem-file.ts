import { basename, extname } from 'node:path';
import { withoutCompression } from '../base/files/compression.js';
import { inputNameOf, readTextInput } from '../base/files/text-file.js';
import { errorAt, oneOf } from '../base/input-error.js';
import { choice, integer, optional } from '../base/options.js';
import type { Problem } from '../problem/problem.js';
import { numberFault } from './common/ranges.js';
import type { ProblemFormat } from './format.js';
import { CHOICES, REPEATS, SENSES, TRIANGLES, type Choice, type ReadOptions } from './read-options.js';
import * as registry from './registry.js';

export const FORMATS: Readonly<Record<string, ProblemFormat>> = registry;
export const FORMAT_NAMES = Object.keys(FORMATS);
export const ASK_FOR_FORMAT = `its name does not give its format; say which with --format ${oneOf(FORMAT_NAMES)}`;

/** `ReadOptions`, as a pipeline or a caller of the library may give them. */
export const READ_OPTIONS = {
  format: optional(choice(FORMAT_NAMES)),
  sense: optional(choice(SENSES)),
  triangle: optional(choice(TRIANGLES)),
  repeats: optional(choice(REPEATS)),
  pick: optional(integer({ minimum: 1 })),
};

/** `path` may be "-", for standard input. */
export function readProblem(path: string, options: ReadOptions = {}): Problem {
  const { text, file, innerName = '' } = readTextInput(path);
  const formatName = options.format ?? formatOf(path) ?? formatOf(innerName);
  if (!formatName) throw errorAt({ file }, ASK_FOR_FORMAT);
  assertChoicesApply(file, formatName, options);
  if (!/\S/.test(text)) throw errorAt({ file }, 'the file is empty');
  const problem = FORMATS[formatName].parse(text, file, options);
  const fault = numberFault(problem);
  if (fault) throw errorAt({ file }, fault);
  return problem;
}

export function assertChoicesApply(file: string, formatName: string, options: ReadOptions): void {
  const heeds = (name: string, choice: Choice): boolean => FORMATS[name].choices?.includes(choice) ?? false;
  const unheeded = CHOICES.find((choice) => options[choice] !== undefined && !heeds(formatName, choice));
  if (!unheeded) return;
  const heeding = FORMAT_NAMES.filter((name) => heeds(name, unheeded));
  throw errorAt({ file }, `--${unheeded} does not apply to the format ${formatName}, only to ${oneOf(heeding)}`);
}

/** The name of the format that has the file's extension. */
export function formatOf(file: string): string | undefined {
  const extension = extensionOf(file);
  return FORMAT_NAMES.find((name) => FORMATS[name].extensions.includes(extension));
}

/** In lower case, without the dot, and under any ending such as .gz. */
export function extensionOf(file: string): string {
  return /\.(\w+)$/.exec(withoutCompression(file))?.[1].toLowerCase() ?? '';
}

/** The file's name without its folder, and without the extensions of a problem file. */
export function instanceNameOf(file: string): string {
  const name = withoutCompression(basename(inputNameOf(file).replaceAll('\\', '/')));
  const extension = extname(name).slice(1).toLowerCase();
  const isKnown = Object.values(FORMATS).some((format) => allExtensionsOf(format).includes(extension));
  return isKnown ? name.slice(0, -extension.length - 1) : name;
}

export function allExtensionsOf({ extensions, sharedExtensions = [] }: ProblemFormat): string[] {
  return [...extensions, ...sharedExtensions];
}
