import { asBound } from '../../formats/common/scope.js';
import { withImpliedBounds } from '../../problem/rows/implied-bounds.js';
import { isPureBinary, rowCount, type Problem, type Rows } from '../../problem/problem.js';

/** A problem's rows for variables y between 0 and 1, where x = origin + range · y. Binaries stay as they are. */
export interface UnitBox {
  readonly origin: Float64Array;
  readonly range: Float64Array;
  readonly rows: Rows;
  /** False if a variable without a bound was given one, so that the box may leave solutions out. */
  readonly isExact: boolean;
}

const MAX_ESTIMATED_RANGE = 1e20;

export function unitBoxOf(original: Problem): UnitBox {
  if (isPureBinary(original)) {
    const origin = new Float64Array(original.linear.length);
    return { origin, range: origin.slice().fill(1), rows: original.rows, isExact: true };
  }
  // A chain of rows can imply bounds of any size, and products of those would overflow.
  const implied = withImpliedBounds(original);
  const [lower, upper] = [implied.lower, implied.upper].map((bounds) => bounds.map((bound) => asBound(bound)));
  const problem = { ...implied, lower, upper };
  const { isBinary } = problem;
  const spans = lower.map((low, k) => (isBinary[k] ? 1 : upper[k] - low));
  const isExact = spans.every(Number.isFinite);
  const range = isExact ? spans : withEstimatedRanges(problem, spans);
  const origin = lower.map((low, k) => {
    if (isBinary[k]) return 0;
    if (Number.isFinite(low)) return low;
    return Number.isFinite(upper[k]) ? upper[k] - range[k] : -range[k] / 2;
  });
  return { origin, range, rows: rowsInBox(problem.rows, origin, range), isExact };
}

/** An unbounded variable gets twice the range that it needs to offset the side and the other terms of any of its rows. */
function withEstimatedRanges(problem: Problem, spans: Float64Array): Float64Array {
  const { start, index, value, lower, upper } = problem.rows;
  const size = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 0);
  const estimates = new Float64Array(spans.length);
  for (let row = 0; row < rowCount(problem); row++) {
    let rest = Math.max(size(lower[row]), size(upper[row]));
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      rest += Math.abs(value[entry]) * Math.max(size(problem.lower[index[entry]]), size(problem.upper[index[entry]]));
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      estimates[index[entry]] = Math.max(estimates[index[entry]], (2 * rest) / Math.abs(value[entry]));
  }
  return spans.map((span, k) => (Number.isFinite(span) ? span : Math.min(estimates[k], MAX_ESTIMATED_RANGE) || 1));
}

function rowsInBox(rows: Rows, origin: Float64Array, range: Float64Array): Rows {
  const { start, index } = rows;
  const lower = rows.lower.slice();
  const upper = rows.upper.slice();
  for (let row = 0; row < lower.length; row++) {
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      lower[row] -= rows.value[entry] * origin[index[entry]];
      upper[row] -= rows.value[entry] * origin[index[entry]];
    }
  }
  return { ...rows, lower, upper, value: rows.value.map((value, entry) => value * range[index[entry]]) };
}
