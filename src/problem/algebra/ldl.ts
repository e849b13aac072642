import { Entries } from './entries.js';
import type { SparseMatrix } from '../problem.js';
import { minimumDegreeOrder } from './ordering.js';

/** The factors L·D·L' of a sparse symmetric matrix whose diagonal changes, in a fixed order and without pivoting. */
export class Ldl {
  /** L by columns, without its unit diagonal. Its indices, and those of `pivots`, are places in `order`. */
  readonly lower: SparseMatrix;
  readonly pivots: Float64Array;
  /** Roughly how many multiplications one factorisation takes. */
  readonly work: number;
  private readonly scratch: Float64Array;

  private constructor(
    readonly order: Int32Array,
    /** The permuted matrix's strict lower triangle, by rows. */
    private readonly rows: SparseMatrix,
    /** The columns in which each row of L has entries, each after those that it depends on. */
    private readonly pattern: Pick<SparseMatrix, 'start' | 'index'>,
    counts: Int32Array,
  ) {
    const start = new Int32Array(order.length + 1);
    for (let k = 0; k < order.length; k++) start[k + 1] = start[k] + counts[k];
    const entries = start[order.length];
    this.lower = { start, index: new Int32Array(entries), value: new Float64Array(entries) };
    this.pivots = new Float64Array(order.length);
    this.scratch = new Float64Array(order.length);
    this.work = counts.reduce((sum, count) => sum + 4 * (1 + count) + count ** 2 / 2, 0);
  }

  /** Reads both triangles of `matrix` but not its diagonal. Undefined if a factorisation would take more than `maxWork`. */
  static of(matrix: SparseMatrix, maxWork: number): Ldl | undefined {
    const order = minimumDegreeOrder(matrix, maxWork);
    if (!order) return undefined;
    const rows = rowsInOrder(matrix, order);
    const size = order.length;
    const parent = new Int32Array(size).fill(-1);
    const seenIn = new Int32Array(size).fill(-1);
    const counts = new Int32Array(size);
    const start = new Int32Array(size + 1);
    const pattern: number[] = [];
    const reached = new Int32Array(size);
    let work = 0;
    for (let row = 0; row < size; row++) {
      let found = 0;
      seenIn[row] = row;
      // A row of L has entries along the paths of the elimination tree from those of the matrix.
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        for (let column = rows.index[entry]; seenIn[column] !== row; column = parent[column]) {
          if (parent[column] < 0) parent[column] = row;
          seenIn[column] = row;
          reached[found++] = column;
          work += ++counts[column];
        }
      }
      if (work > maxWork) return undefined;
      if (found > 1) reached.subarray(0, found).sort();
      for (let k = 0; k < found; k++) pattern.push(reached[k]);
      start[row + 1] = pattern.length;
    }
    return new Ldl(order, rows, { start, index: Int32Array.from(pattern) }, counts);
  }

  /** `mend` gives the pivot to use for a line in place of the one computed. With 0, that line's column is dropped. */
  factorise(diagonal: Float64Array, mend: (pivot: number, line: number) => number): void {
    const { rows, pattern, order, pivots, scratch } = this;
    const { start, index, value } = this.lower;
    const next = start.slice();
    scratch.fill(0);
    for (let row = 0; row < order.length; row++) {
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
        scratch[rows.index[entry]] = rows.value[entry];
      let pivot = diagonal[order[row]];
      for (let k = pattern.start[row]; k < pattern.start[row + 1]; k++) {
        const column = pattern.index[k];
        const part = scratch[column];
        const end = next[column]++;
        scratch[column] = 0;
        for (let entry = start[column]; entry < end; entry++) scratch[index[entry]] -= value[entry] * part;
        index[end] = row;
        value[end] = pivots[column] === 0 ? 0 : part / pivots[column];
        pivot -= value[end] * part;
      }
      pivots[row] = mend(pivot, order[row]);
    }
  }

  /** Replaces a right-hand side by the solution. */
  solve(vector: Float64Array): void {
    const { order, pivots, scratch } = this;
    const { start, index, value } = this.lower;
    for (let k = 0; k < order.length; k++) scratch[k] = vector[order[k]];
    for (let k = 0; k < order.length; k++) {
      const part = scratch[k];
      for (let entry = start[k], end = start[k + 1]; entry < end; entry++) scratch[index[entry]] -= value[entry] * part;
    }
    for (let k = order.length - 1; k >= 0; k--) {
      let part = scratch[k] / pivots[k];
      for (let entry = start[k], end = start[k + 1]; entry < end; entry++) part -= value[entry] * scratch[index[entry]];
      scratch[k] = part;
      vector[order[k]] = part;
    }
  }
}

function rowsInOrder({ start, index, value }: SparseMatrix, order: Int32Array): SparseMatrix {
  const place = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) place[order[k]] = k;
  const entries = new Entries();
  for (let line = 0; line < order.length; line++) {
    for (let entry = start[line]; entry < start[line + 1]; entry++)
      if (place[index[entry]] < place[line]) entries.add(place[line], place[index[entry]], value[entry]);
  }
  return entries.byLine(order.length);
}
