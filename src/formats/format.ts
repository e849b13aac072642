import type { Problem } from '../problem/problem.js';
import type { Choice, ReadOptions } from './read-options.js';

/** One way to put a problem in a file. */
export interface ProblemFormat {
  /** What messages call it. */
  readonly title: string;
  /** Those that give a file this format: in lower case, without the dot. */
  readonly extensions: readonly string[];
  /** Those that its files have and other files too, such as txt. A folder's are taken only if the format is asked for. */
  readonly sharedExtensions?: readonly string[];
  /** The options that its reader heeds. The others are refused. */
  readonly choices?: readonly Choice[];
  /** The ways in which it can be written, the default first. */
  readonly dialects?: readonly string[];
  readonly holdsSpins?: boolean;
  /** Throws an `InputError` that names the file and the place. */
  parse(text: string, file: string, options: ReadOptions): Problem;
  /** What the problem has that the format has no room for, if anything. */
  misfit?(problem: Problem): string | undefined;
  /** A format that is only read has none. */
  write?(problem: Problem, dialect?: string): Written;
}

export interface Written {
  readonly text: string;
  /** A sentence for each thing that the format could not keep. */
  readonly warnings: readonly string[];
}
