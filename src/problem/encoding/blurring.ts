import { FEASIBILITY_TOLERANCE } from '../feasibility.js';
import type { IntegerEncoding } from '../problem.js';
import { expansionOf } from './bits.js';
import { decimalOf } from './decimal-sum.js';

/** Rounding must stay below this share of the last decimal place in a row, so that its values can be told apart. */
const SHARE_OF_A_PLACE = 0.25;

/**
 * A row that would take points which the source does not, and the integer that is most to blame. Near 0, the bits of
 * an integer with a negative least value cancel that value, and leave the rounding of both behind.
 */
export function blurredRowOf(encoding: IntegerEncoding): { row: number; variable: number } | undefined {
  const { start, index, value, names } = encoding.source.rows;
  const { offset } = expansionOf(encoding);
  const cancelledAt = (entry: number): number => {
    const k = index[entry];
    return offset[k] < 0 ? 2 * Math.abs(value[entry]) * (Math.min(0, encoding.upper[k]) - offset[k]) : 0;
  };
  for (let row = 0; row < names.length; row++) {
    let size = 0;
    let worst = start[row];
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      size += cancelledAt(entry);
      if (cancelledAt(entry) > cancelledAt(worst)) worst = entry;
    }
    const rounding = 2 * Number.EPSILON * size;
    if (rounding <= FEASIBILITY_TOLERANCE) continue;
    const coefficients = value.subarray(start[row], start[row + 1]).filter(Number.isFinite);
    const exponent = coefficients.reduce((least, each) => Math.min(least, decimalOf(each).exponent), Infinity);
    const isExact = exponent >= 0 && size <= Number.MAX_SAFE_INTEGER;
    if (!isExact && rounding > SHARE_OF_A_PLACE * 10 ** exponent) return { row, variable: index[worst] };
  }
  return undefined;
}
