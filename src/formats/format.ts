import type { Problem } from '../problem/problem.js';

/** One way to put a problem in a file. */
export interface ProblemFormat {
  /** What the help calls it. */
  readonly title: string;
  /** In lower case, without the dot. */
  readonly extensions: readonly string[];
  /** The ways in which it can be written, the default first. */
  readonly dialects?: readonly string[];
  /** Throws an `InputError` that names the file and the place. */
  parse(text: string, file: string): Problem;
  /** A format that is only read has none. */
  write?(problem: Problem, dialect?: string): Written;
}

export interface Written {
  readonly text: string;
  /** A sentence for each thing that the format could not keep. */
  readonly warnings: readonly string[];
}
