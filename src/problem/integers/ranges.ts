import { remembered } from '../../base/remembered.js';
import { withImpliedBounds } from '../rows/implied-bounds.js';
import { tightenBounds, type Bounds } from '../presolve/bounds.js';
import { integersOf, relaxationOf, type Problem } from '../problem.js';

/** That is 16 bits. With more, a solver's tolerance on the largest would come near a whole step of the integer. */
export const MOST_VALUES = 65_536;
/** An implied bound is rounded generously, as too wide a range costs little. */
const IMPLIED_ROUNDING = 1e-3;
/** A share of a row's terms. */
const ROW_ROUNDING = 8 * Number.EPSILON;

/**
 * The bounds of the variables, with those that the rows imply for each integer that is too wide for bits. A narrow range
 * stays as it is stated, so that the bits of a model do not change with its data.
 */
export const integerRangesOf = remembered((problem: Problem): Bounds => {
  const lower = problem.lower.slice();
  const upper = problem.upper.slice();
  const wide = integersOf(problem).filter((k) => !isNarrow(problem, k));
  const implied = wide.length > 0 ? impliedBoundsOf(problem) : problem;
  for (const k of wide) {
    lower[k] = Math.max(lower[k], Math.ceil(implied.lower[k] - IMPLIED_ROUNDING));
    upper[k] = Math.min(upper[k], Math.floor(implied.upper[k] + IMPLIED_ROUNDING));
  }
  return { lower, upper };
});

export function isNarrow({ lower, upper }: Bounds, k: number): boolean {
  return Number.isSafeInteger(lower[k]) && Number.isSafeInteger(upper[k]) && upper[k] - lower[k] < MOST_VALUES;
}

/** `tightenBounds` finds closer bounds, but none at all where the rows cannot be met. */
function impliedBoundsOf(problem: Problem): Bounds {
  const rows = { ...problem.rows, lower: widenedSides(problem, -1), upper: widenedSides(problem, 1) };
  const relaxed = { ...relaxationOf(problem), rows };
  return tightenBounds(relaxed, () => IMPLIED_ROUNDING) ?? withImpliedBounds(relaxed);
}

/** Beside amounts near 1e12, rounding is worth several steps of an integer that counts cents. No bound may rest on it. */
function widenedSides({ rows, lower, upper }: Problem, sign: 1 | -1): Float64Array {
  return (sign > 0 ? rows.upper : rows.lower).map((side, row) => {
    let size = Math.abs(side);
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const coefficient = rows.value[entry];
      const least = coefficient * (sign * coefficient > 0 ? lower : upper)[rows.index[entry]];
      if (Number.isFinite(least)) size += Math.abs(least);
    }
    return Number.isFinite(side) ? side + sign * ROW_ROUNDING * size : side;
  });
}
