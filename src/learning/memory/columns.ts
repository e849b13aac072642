import { variableCount, type Problem } from '../../problem/problem.js';
import { mixBits } from './hashes.js';

/** What identifies each variable without its name. */
export interface ColumnHashes {
  /** Its type, and the signs with which it stands in each kind of row. */
  readonly signs: Int32Array;
  /** Also its coefficients, and those of the variables that it shares short rows with, but not how often each comes. */
  readonly coefficients: Int32Array;
}

/** A longer row may be one over all units, which says nothing of any one. */
const SHORT_ROW = 3;

export function columnHashesOf(problem: Problem): ColumnHashes {
  const { start, index, value, lower, upper } = problem.rows;
  const signs = Int32Array.from(problem.isBinary);
  const own = new Int32Array(signs.length);
  const bits = new Int32Array(new Float32Array(value).buffer);
  for (let row = 0; row < lower.length; row++) {
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const isUp = value[entry] > 0 === upper[row] < Infinity;
      signs[index[entry]] |= 2 << (Number(isUp) + 2 * Number(lower[row] === upper[row]));
      if (Math.abs(value[entry]) !== 1)
        own[index[entry]] = Math.max(own[index[entry]], mixBits(bits[entry] << 1) >>> 1);
    }
  }
  const beside = new Int32Array(signs.length);
  for (let row = 0; row < lower.length; row++) {
    if (start[row + 1] - start[row] > SHORT_ROW) continue;
    let ofRow = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) ofRow = Math.max(ofRow, own[index[entry]]);
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      beside[index[entry]] = Math.max(beside[index[entry]], ofRow);
  }
  return { signs, coefficients: signs.map((sign, k) => mixBits(mixBits(sign + own[k]) + beside[k])) };
}

/** The variables as the rows first mention them, and then any others. A file's own order depends on its objective. */
export function inOrderOfRows(problem: Problem): number[] {
  const isListed = new Uint8Array(variableCount(problem));
  const order: number[] = [];
  const list = (variable: number): void => {
    if (!isListed[variable]) order.push(variable);
    isListed[variable] = 1;
  };
  problem.rows.index.forEach(list);
  for (let variable = 0; variable < isListed.length; variable++) list(variable);
  return order;
}
