import type { SparseMatrix, Terms } from '../problem.js';
import { groupByLine, linesOfEntries, transpose } from './sparse.js';

/** A growing list of a matrix's entries, in any order. */
export class Entries {
  length = 0;
  line: Int32Array;
  index: Int32Array;
  value: Float64Array;

  constructor(expected = 0) {
    const room = Math.max(16, expected);
    this.line = new Int32Array(room);
    this.index = new Int32Array(room);
    this.value = new Float64Array(room);
  }

  add(line: number, index: number, value: number): void {
    if (this.length === this.line.length) this.grow();
    this.line[this.length] = line;
    this.index[this.length] = index;
    this.value[this.length++] = value;
  }

  forEach(visit: (line: number, index: number, value: number) => void): void {
    for (let entry = 0; entry < this.length; entry++) visit(this.line[entry], this.index[entry], this.value[entry]);
  }

  /** Groups them by line, in the order in which they were added. Repeats stay. */
  byLine(lineCount: number): SparseMatrix {
    return groupByLine(lineCount, this.line.subarray(0, this.length), this.index, this.value);
  }

  /** Sorts by two counting passes, adds up repeats and drops zeros. */
  merge(lineCount: number, indexCount: number): SparseMatrix {
    const byIndex = groupByLine(indexCount, this.index.subarray(0, this.length), this.line, this.value);
    const { start, index, value } = transpose(byIndex, lineCount);
    let read = 0;
    let kept = 0;
    for (let line = 0; line < lineCount; line++) {
      const end = start[line + 1];
      while (read < end) {
        const current = index[read];
        let sum = 0;
        while (read < end && index[read] === current) sum += value[read++];
        if (sum === 0) continue;
        index[kept] = current;
        value[kept++] = sum;
      }
      start[line + 1] = kept;
    }
    return kept === index.length
      ? { start, index, value }
      : { start, index: index.slice(0, kept), value: value.slice(0, kept) };
  }

  /** The entries as the products of an objective. Each must have its line below its index. */
  asTerms(variables: number): Terms {
    const merged = this.merge(variables, variables);
    return { first: linesOfEntries(merged), second: merged.index, coefficient: merged.value };
  }

  private grow(): void {
    const { line, index, value, length } = this;
    this.line = new Int32Array(2 * length);
    this.index = new Int32Array(2 * length);
    this.value = new Float64Array(2 * length);
    this.line.set(line);
    this.index.set(index);
    this.value.set(value);
  }
}
