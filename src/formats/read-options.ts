/** How to read a problem file. Each option is also a flag of the command line, and an option of the stage `import`. */
export interface ReadOptions {
  /** Such as `maxcut`. By default the file's name gives it. */
  readonly format?: string;
  /** Whether the objective is minimised or maximised. */
  readonly sense?: 'min' | 'max';
  /** Whether an entry (i, j) of one triangle stands for (j, i) too. */
  readonly triangle?: 'mirror' | 'as-is';
  /** Whether the entries of a pair that is listed again add up, or are one entry. */
  readonly repeats?: 'sum' | 'once';
  /** Which of a file's problems to read, from 1. */
  readonly pick?: number;
}

/** What a format may leave open. */
export type Choice = Exclude<keyof ReadOptions, 'format'>;

export const SENSES = ['min', 'max'] as const;
export const TRIANGLES = ['mirror', 'as-is'] as const;
export const REPEATS = ['sum', 'once'] as const;
export const CHOICES: readonly Choice[] = ['sense', 'triangle', 'repeats', 'pick'];

/** Only the options of reading, and only those that are given. */
export function readOptionsIn(options: ReadOptions): ReadOptions {
  const given = ['format' as const, ...CHOICES].filter((name) => options[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, options[name]]));
}
