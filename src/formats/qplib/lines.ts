import { quote } from '../../base/input-error.js';
import { lineAt, Lines } from '../common/lines.js';

/** Walks the lines of a QPLIB file. Each holds its values first; the rest is comment. */
export class QplibLines extends Lines {
  hasMore(): boolean {
    while (!this.isAtEnd && /^\s*([!#%]|$)/.test(lineAt(this.text, this.position)))
      this.comments.add(this.nextLine(), this.line);
    return !this.isAtEnd;
  }

  words(what: string): string[] {
    if (!this.hasMore()) throw this.error(`the file stops before ${what}; it may have been cut off`);
    return this.nextLine().trim().split(/\s+/);
  }

  count(what: string): number {
    const [word] = this.words(what);
    if (!/^\d+$/.test(word)) throw this.error(`expected ${what}, found ${quote(word)}`);
    return Number(word);
  }

  size(what: string): number {
    return this.plausibleSize(this.count(`the number of ${what}`), what);
  }

  /** Reads a count, then that many lines. */
  list(what: string, onLine: (words: string[]) => void): void {
    const count = this.count(`the number of ${what}`);
    for (let k = 0; k < count; k++) onLine(this.words(`the end of the ${what}`));
  }

  /** Reads a default value, then the entries that differ from it. */
  vector(what: string, length: number, parse: (word: string | undefined) => number): Float64Array {
    const values = new Float64Array(length).fill(parse(this.words(`the default of the ${what}`)[0]));
    this.list(what, ([index, value]) => {
      values[this.index(index, length)] = parse(value);
    });
    return values;
  }

  /** Turns a position counted from 1 into one counted from 0. */
  index(word: string | undefined, length: number): number {
    const position = Number(word);
    if (Number.isInteger(position) && position >= 1 && position <= length) return position - 1;
    throw this.error(`expected an index from 1 to ${length}, found ${quote(word ?? '')}`);
  }
}
