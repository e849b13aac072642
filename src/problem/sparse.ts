import { variableCount, type Problem, type SparseMatrix } from './problem.js';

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
  for (let k = 0; k + 1 < start.length; k++) line.fill(k, start[k], start[k + 1]);
  return line;
}

export function transpose(matrix: SparseMatrix, columnCount: number): SparseMatrix {
  return groupByLine(columnCount, matrix.index, linesOfEntries(matrix), matrix.value);
}

/** For each variable, its rows and its coefficients in them. */
export function columnsOf(problem: Problem): SparseMatrix {
  return transpose(problem.rows, variableCount(problem));
}

/** For each variable, the variables that it is multiplied by, with the coefficients. */
export function neighboursOf(problem: Problem): SparseMatrix {
  const { first, second, coefficient } = problem.terms;
  const count = first.length;
  const [line, index, value] = [new Int32Array(2 * count), new Int32Array(2 * count), new Float64Array(2 * count)];
  line.set(second);
  line.set(first, count);
  index.set(first);
  index.set(second, count);
  value.set(coefficient);
  value.set(coefficient, count);
  return groupByLine(variableCount(problem), line, index, value);
}
