import { parseDecimal } from '../../base/files/decimal.js';
import { errorAt, quote, type InputError, type Place } from '../../base/input-error.js';
import { Comments } from './comments.js';

/** A header is believed before its data is read, so it must not be able to claim all the memory. */
const MAX_DECLARED = 5_000_000;
const MAX_UNSEEN = 100_000;

/** The line that starts here, without its newline. A large file is read line by line, and never split as a whole. */
export function lineAt(text: string, start: number): string {
  const end = text.indexOf('\n', start);
  return text.slice(start, end < 0 ? undefined : end);
}

/** Walks the lines of a file, and makes errors that name the current one. */
export class Lines {
  /** The number of the line last read. */
  line = 0;
  readonly comments: Comments;
  protected position = 0;

  constructor(
    protected readonly text: string,
    readonly file: string,
  ) {
    this.comments = new Comments(file);
  }

  get place(): Place {
    return { file: this.file, line: this.line };
  }

  readonly number = (word = ''): number => {
    const value = parseDecimal(word);
    if (Number.isNaN(value)) throw this.error(`expected a number, found ${quote(word)}`);
    return value;
  };

  readonly finite = (word = ''): number => {
    const value = this.number(word);
    if (!Number.isFinite(value)) throw this.error(`expected a finite number, found ${quote(word)}`);
    return value;
  };

  error(cause: string): InputError {
    return errorAt(this.place, cause);
  }

  /** Checks a header's number of variables or rows against the limit, and against the length of the file. */
  protected plausibleSize(size: number, what: string): number {
    const { length } = this.text;
    if (size > MAX_DECLARED) throw this.error(`${size} ${what} are more than the limit of ${MAX_DECLARED}`);
    if (size > length + MAX_UNSEEN) throw this.error(`a file of ${length} characters cannot describe ${size} ${what}`);
    return size;
  }

  protected get isAtEnd(): boolean {
    return this.position >= this.text.length;
  }

  protected nextLine(): string {
    const line = lineAt(this.text, this.position);
    this.position += line.length + 1;
    this.line++;
    return line;
  }
}
