import { variableCount, type Problem, type SparseMatrix } from '../problem.js';

/** Problems that differ only in their objective or bounds share their rows. */
const columnsOfRows = new WeakMap<SparseMatrix, SparseMatrix>();

/** Groups entries by line in linear time, keeping their order within a line. */
export function groupByLine(
  lineCount: number,
  line: ArrayLike<number>,
  index: ArrayLike<number>,
  value: ArrayLike<number>,
): SparseMatrix {
  const start = new Int32Array(lineCount + 1);
  for (let entry = 0; entry < line.length; entry++) start[line[entry] + 1]++;
  for (let k = 0; k < lineCount; k++) start[k + 1] += start[k];
  const next = start.slice(0, lineCount);
  const grouped = { start, index: new Int32Array(line.length), value: new Float64Array(line.length) };
  for (let entry = 0; entry < line.length; entry++) {
    const slot = next[line[entry]]++;
    grouped.index[slot] = index[entry];
    grouped.value[slot] = value[entry];
  }
  return grouped;
}

/** The line that each entry stands in. */
export function linesOfEntries({ start, index }: SparseMatrix): Int32Array {
  const line = new Int32Array(index.length);
  for (let k = 0; k + 1 < start.length; k++) for (let entry = start[k]; entry < start[k + 1]; entry++) line[entry] = k;
  return line;
}

export function membersOf({ start, index }: SparseMatrix, line: number): Int32Array {
  return index.subarray(start[line], start[line + 1]);
}

/** A line's entries as pairs. It allocates, so hot loops index the matrix instead. */
export function entriesIn(matrix: SparseMatrix, line: number): [index: number, value: number][] {
  return Array.from(membersOf(matrix, line), (index, k) => [index, matrix.value[matrix.start[line] + k]]);
}

export function transpose(matrix: SparseMatrix, columnCount: number): SparseMatrix {
  return groupByLine(columnCount, matrix.index, linesOfEntries(matrix), matrix.value);
}

/** Of a square matrix, only the entries whose line and index are both among `kept`. */
export function among({ start, index, value }: SparseMatrix, kept: readonly number[]): SparseMatrix {
  const isKept = new Uint8Array(start.length);
  for (const line of kept) isKept[line] = 1;
  const lines: number[] = [];
  const indices: number[] = [];
  const values: number[] = [];
  for (const line of kept) {
    for (let entry = start[line]; entry < start[line + 1]; entry++) {
      if (!isKept[index[entry]]) continue;
      lines.push(line);
      indices.push(index[entry]);
      values.push(value[entry]);
    }
  }
  return groupByLine(start.length - 1, lines, indices, values);
}

/** For each variable, its rows and its coefficients in them. */
export function columnsOf(problem: Problem): SparseMatrix {
  const known = columnsOfRows.get(problem.rows);
  const columns =
    known?.start.length === variableCount(problem) + 1 ? known : transpose(problem.rows, variableCount(problem));
  columnsOfRows.set(problem.rows, columns);
  return columns;
}

/** For each variable, the variables that it is multiplied by, in order, with the coefficients. */
export function neighboursOf(problem: Problem): SparseMatrix {
  const { first, second, coefficient } = problem.terms;
  const start = new Int32Array(variableCount(problem) + 1);
  for (let term = 0; term < first.length; term++) {
    start[first[term] + 1]++;
    start[second[term] + 1]++;
  }
  for (let k = 1; k < start.length; k++) start[k] += start[k - 1];
  const next = start.slice();
  const index = new Int32Array(2 * first.length);
  const value = new Float64Array(2 * first.length);
  for (let term = 0; term < first.length; term++) {
    const own = next[first[term]]++;
    const other = next[second[term]]++;
    index[own] = second[term];
    index[other] = first[term];
    value[own] = coefficient[term];
    value[other] = coefficient[term];
  }
  return { start, index, value };
}
