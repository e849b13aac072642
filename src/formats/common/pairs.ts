import { errorAt } from '../../base/input-error.js';
import type { ProblemBuilder } from '../../problem/builder.js';
import { Entries } from '../../problem/algebra/entries.js';
import { groupByLine } from '../../problem/algebra/sparse.js';
import type { ReadOptions } from '../read-options.js';
import type { NumberLines } from './number-lines.js';

/** The lines "i j value" of a file, under the file's own numbers. */
export class Pairs {
  private readonly entries = new Entries();
  private readonly lineNumbers: number[] = [];

  constructor(private readonly lines: NumberLines) {}

  get length(): number {
    return this.entries.length;
  }

  /** Takes the current line, whose value is given or else is its third cell. */
  read(what: string, value: number = this.lines.numberAt(2)): void {
    const { lines } = this;
    this.entries.add(lines.whole(0, what), lines.whole(1, what), value);
    this.lineNumbers.push(lines.line);
  }

  /** The numbers that occur, in order. */
  numbers(): number[] {
    const { line, index, length } = this.entries;
    const all = new Int32Array(2 * length);
    all.set(line.subarray(0, length));
    all.set(index.subarray(0, length), length);
    return Array.from(all.sort().filter((number, k) => k === 0 || number !== all[k - 1]));
  }

  /** The `count` numbers of a header, which start at 0 only if the file has a 0. */
  numbersUpTo(count: number): number[] {
    const first = this.numbers()[0] === 0 ? 0 : 1;
    const { line, index } = this.entries;
    const beyond = this.lineNumbers.findIndex((_, k) => Math.max(line[k], index[k]) >= first + count);
    if (beyond < 0) return Array.from({ length: count }, (_, k) => first + k);
    const expected = `a number from ${first} to ${first + count - 1}, as the header says`;
    throw this.errorAt(beyond, `expected ${expected}, found ${Math.max(line[beyond], index[beyond])}`);
  }

  /**
   * Gives the builder a binary for each of the numbers, and gives the entries between those. A binary is named after
   * the file's number, so it makes no difference where the file starts to count.
   */
  enter(builder: ProblemBuilder, numbers: readonly number[], { repeats, triangle }: ReadOptions): Entries {
    const variableOf = new Map(numbers.map((number) => [number, builder.addBinary(`x${number}`)]));
    const all = new Entries();
    this.entries.forEach((i, j, value) => {
      const pair = triangle === 'as-is' || i < j ? [i, j] : [j, i];
      all.add(variableOf.get(pair[0]) as number, variableOf.get(pair[1]) as number, value);
    });
    return repeats === 'sum' ? all : this.withoutRepeats(all, numbers.length, repeats === 'once');
  }

  private withoutRepeats(all: Entries, variables: number, mayRepeat: boolean): Entries {
    const places = Int32Array.from(this.lineNumbers.keys());
    const { index: grouped } = groupByLine(variables, all.line.subarray(0, all.length), places, all.value);
    const firstWith = new Int32Array(variables).fill(-1);
    const kept = new Entries();
    for (const entry of grouped) {
      const earlier = firstWith[all.index[entry]];
      if (earlier < 0 || all.line[earlier] !== all.line[entry]) {
        firstWith[all.index[entry]] = entry;
        kept.add(all.line[entry], all.index[entry], all.value[entry]);
      } else if (!mayRepeat || all.value[earlier] !== all.value[entry]) throw this.repeatError(earlier, entry);
    }
    return kept;
  }

  private repeatError(earlier: number, entry: number): Error {
    const { line, index, value } = this.entries;
    const repeat = `the pair ${line[entry]} ${index[entry]} is also on line ${this.lineNumbers[earlier]}`;
    const fix = 'give --repeats sum if the two add up';
    if (value[earlier] !== value[entry]) return this.errorAt(entry, `${repeat}, with another value; ${fix}`);
    return this.errorAt(entry, `${repeat}; ${fix}, or --repeats once if they are one entry that is listed twice`);
  }

  private errorAt(entry: number, cause: string): Error {
    return errorAt({ file: this.lines.file, line: this.lineNumbers[entry] }, cause);
  }
}
