import { distance } from 'fastest-levenshtein';

/** A fault in what the user gave. The command line prints its message alone and exits with code 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export function describeAt({ file, line, column }: Place, cause: string): string {
  return `${[file, line, column].filter((part) => part !== undefined).join(':')}: ${cause}`;
}

export function errorAt(place: Place, cause: string): InputError {
  return new InputError(describeAt(place, cause));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The system's code, such as ENOENT, or else an empty text. */
export function errorCodeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

/** Quotes a piece of a user's file, cut short so that a stray binary file cannot flood the terminal. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** The sentence that follows "unknown x": the nearest known name if one is close, else all of them. */
export function suggest(given: string, known: readonly string[]): string {
  if (known.length === 0) return 'There are none to choose from.';
  const edits = (name: string): number => distance(given.toLowerCase(), name.toLowerCase());
  const nearest = known.reduce((best, name) => (edits(name) < edits(best) ? name : best));
  const isClose = edits(nearest) <= Math.min(3, Math.ceil(given.length / 3));
  return isClose ? `Did you mean "${nearest}"?` : `Expected one of: ${known.join(', ')}.`;
}

/** As in "a, b or c". */
export function oneOf(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} or ${items.at(-1)}` : items.join('');
}
