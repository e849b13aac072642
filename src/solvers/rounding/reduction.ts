import { withoutFixed } from '../../problem/presolve/prepare.js';
import { rowCount, type Problem } from '../../problem/problem.js';
import { productSizesOf } from '../../problem/reach.js';
import type { Reformulation } from '../../problem/reformulation.js';
import { withUnitsOf } from '../../problem/units.js';

/** Whether a row of several variables keeps a variable from falling, and from rising. */
const LOCKS = { down: 1, up: 2 };
/** A side that is left with less than this share of its terms is zero. */
const CANCELLATION = 1e-14;

/**
 * The continuous problem that the point's binaries leave. Rows of one variable become bounds, and a variable that no other
 * row keeps from its cheaper bound is fixed there. Undefined if a row cannot be met. Unlike `remainderAt`, which proofs
 * rest on, it does not track rounding errors, and it copies the problem only once.
 */
export function reducedAt(problem: Problem, point: Float64Array): Reformulation | undefined {
  const { isBinary, linear, diagonal, rows } = problem;
  const lower = problem.lower.slice();
  const upper = problem.upper.slice();
  const locks = new Uint8Array(lower.length);
  for (let k = 0; k < lower.length; k++) {
    if (!isBinary[k]) continue;
    lower[k] = Math.round(point[k]);
    upper[k] = lower[k];
  }
  for (let row = 0; row < rowCount(problem); row++) {
    let fixedPart = 0;
    let count = 0;
    let last = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const variable = rows.index[entry];
      if (isBinary[variable]) fixedPart += rows.value[entry] * lower[variable];
      else {
        count++;
        last = entry;
      }
    }
    if (count > 1) addLocks(problem, row, locks);
    if (count !== 1) continue;
    const variable = rows.index[last];
    const coefficient = rows.value[last];
    const low = leftOf((coefficient > 0 ? rows.lower : rows.upper)[row], fixedPart) / coefficient;
    const high = leftOf((coefficient > 0 ? rows.upper : rows.lower)[row], fixedPart) / coefficient;
    if (low > lower[variable]) lower[variable] = low;
    if (high < upper[variable]) upper[variable] = high;
  }
  const { sums } = productSizesOf(problem);
  for (let k = 0; k < lower.length; k++) {
    if (!(lower[k] < upper[k]) || sums[k] > 0 || diagonal[k] !== 0) continue;
    if (linear[k] >= 0 && !(locks[k] & LOCKS.down) && lower[k] > -Infinity) upper[k] = lower[k];
    else if (linear[k] <= 0 && !(locks[k] & LOCKS.up) && upper[k] < Infinity) lower[k] = upper[k];
  }
  return withoutFixed(withUnitsOf(problem, { ...problem, lower, upper }));
}

function leftOf(side: number, fixedPart: number): number {
  return Math.abs(side - fixedPart) < CANCELLATION * Math.abs(fixedPart) ? 0 : side - fixedPart;
}

function addLocks({ rows }: Problem, row: number, locks: Uint8Array): void {
  const hasLower = rows.lower[row] > -Infinity;
  const hasUpper = rows.upper[row] < Infinity;
  const ofPositive = (hasLower ? LOCKS.down : 0) | (hasUpper ? LOCKS.up : 0);
  const ofNegative = (hasLower ? LOCKS.up : 0) | (hasUpper ? LOCKS.down : 0);
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
    locks[rows.index[entry]] |= rows.value[entry] > 0 ? ofPositive : ofNegative;
}
