import quickselect from 'quickselect';
import { tightenBounds } from './presolve/bounds.js';
import { discreteMaskOf, rowCount, variableCount, type Problem, type SparseMatrix } from './problem.js';
import { columnsOf } from './algebra/sparse.js';

/** A difference below this share of its parts is rounding, and says nothing of sizes. */
const CANCELLATION = 1e-14;
const BOUND_TIGHTENING_PASSES = 2;
/** A variable that the objective pushes towards zero is assumed to cost at most this many times a typical variable. */
const LARGEST_COST_RATIO = 100;

/**
 * Estimates each variable's magnitude from what forces it away from zero: a demand in a row, a bound, or the minimum of
 * its own square. The estimates then propagate along the rows. An upper bound is used only where there is no other
 * evidence, as it may be a big M.
 */
export function sizesOf(problem: Problem): Float64Array {
  const { lower, upper, linear, diagonal } = problem;
  const finder = new SizeFinder(problem);
  const demands = smallestSides(problem, true);
  finder.seed((variable) => {
    const wanted = diagonal[variable] > 0 ? -linear[variable] / (2 * diagonal[variable]) : 0;
    return finder.medianOverRows(
      variable,
      demands,
      Math.abs(Math.min(upper[variable], Math.max(lower[variable], wanted))),
    );
  });
  if (finder.isDone) return finder.sizes;
  const sides = smallestSides(problem, false);
  const cost = lowerMedian(
    finder.sizes.map((size, k) => Math.abs(linear[k]) * size + Math.abs(diagonal[k]) * size ** 2),
  );
  const sizeThatCosts = (k: number, amount: number): number =>
    Math.min(amount / Math.abs(linear[k]), Math.sqrt(amount / Math.abs(diagonal[k])));
  finder.seed((k) => {
    const isPushedToZero = diagonal[k] > 0 || (diagonal[k] === 0 && (linear[k] > 0 ? lower[k] >= 0 : upper[k] <= 0));
    const affordable = isPushedToZero && cost > 0 ? sizeThatCosts(k, LARGEST_COST_RATIO * cost) : Infinity;
    return Math.min(affordable, finder.leastLimit(k, sides));
  });
  finder.seed((k) => sizeThatCosts(k, cost || 1));
  return finder.sizes.map((size) => size || 1);
}

/** The lower median of the values above zero and up to `most`; 0 if there are none. */
export function lowerMedian(values: Float64Array, most: number = Number.MAX_VALUE): number {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let k = 0; k < values.length; k++) if (values[k] > 0 && values[k] <= most) kept[count++] = values[k];
  if (count === 0) return 0;
  // It works on any array, though its types name only plain ones.
  quickselect(kept as unknown as number[], (count - 1) >> 1, 0, count - 1);
  return kept[(count - 1) >> 1];
}

class SizeFinder {
  /** 0 while unknown. */
  readonly sizes: Float64Array;
  private unknown: number[] = [];
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly columns: SparseMatrix;
  private readonly evidence: Float64Array;

  constructor(private readonly problem: Problem) {
    const bounds = tightenBounds(problem, () => Infinity, BOUND_TIGHTENING_PASSES) ?? problem;
    this.lower = bounds.lower;
    this.upper = bounds.upper;
    this.sizes = new Float64Array(discreteMaskOf(problem));
    this.columns = columnsOf(problem);
    this.evidence = new Float64Array(rowCount(problem) + 1);
    for (let k = 0; k < variableCount(problem); k++) if (this.sizes[k] === 0) this.unknown.push(k);
  }

  get isDone(): boolean {
    return this.unknown.length === 0;
  }

  /** Sizes the unknown variables for which there is evidence, and then, breadth first, those that share their rows. */
  seed(sizeOf: (variable: number) => number): void {
    const rowSizes = new Float64Array(rowCount(this.problem));
    const fromRows = (variable: number): number => this.medianOverRows(variable, rowSizes, 0);
    let frontier = this.unknown.filter((variable) => this.assign(variable, sizeOf(variable)));
    if (frontier.length === this.unknown.length) frontier = [];
    while (frontier.length > 0)
      frontier = this.neighboursOf(frontier, rowSizes).filter(
        (k) => this.sizes[k] === 0 && this.assign(k, fromRows(k)),
      );
    this.unknown = this.unknown.filter((variable) => this.sizes[variable] === 0);
  }

  /** The median of the values at which the variable alone reaches the size of each row, and of `more` unless 0. */
  medianOverRows(variable: number, rowSizes: Float64Array, more: number): number {
    const { start, index, value } = this.columns;
    const { evidence } = this;
    let count = 0;
    if (more > 0) evidence[count++] = more;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      if (rowSizes[index[entry]] > 0) evidence[count++] = rowSizes[index[entry]] / Math.abs(value[entry]);
    if (count > 2) return evidence.subarray(0, count).sort()[(count - 1) >> 1];
    return count === 0 ? 0 : Math.min(evidence[0], evidence[count - 1]);
  }

  leastLimit(variable: number, sides: Float64Array): number {
    const { start, index, value } = this.columns;
    const { lower, upper } = this.problem;
    let least = Math.min(
      this.limitOf(variable),
      Math.abs(lower[variable]) || Infinity,
      Math.abs(upper[variable]) || Infinity,
    );
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      if (sides[index[entry]] > 0) least = Math.min(least, sides[index[entry]] / Math.abs(value[entry]));
    return least;
  }

  /** Updates the sizes of the frontier's rows, and lists the unknown variables of the rows that had no size before. */
  private neighboursOf(frontier: readonly number[], rowSizes: Float64Array): number[] {
    const { columns, sizes } = this;
    const { start, index } = this.problem.rows;
    const reached: number[] = [];
    for (const variable of frontier) {
      for (let entry = columns.start[variable]; entry < columns.start[variable + 1]; entry++) {
        const row = columns.index[entry];
        if (rowSizes[row] === 0)
          for (let at = start[row]; at < start[row + 1]; at++) if (sizes[index[at]] === 0) reached.push(index[at]);
        rowSizes[row] = Math.max(rowSizes[row], Math.abs(columns.value[entry]) * sizes[variable]);
      }
    }
    return reached;
  }

  private assign(variable: number, size: number): boolean {
    if (!(size > 0 && size < Infinity)) return false;
    this.sizes[variable] = Math.min(size, this.limitOf(variable));
    return true;
  }

  private limitOf(variable: number): number {
    return Math.max(Math.abs(this.lower[variable]), Math.abs(this.upper[variable])) || Infinity;
  }
}

/**
 * For each row, the smallest side that its continuous part has with at most one discrete variable at 1; 0 if it has none.
 * With `excludesZero`, only a side that zero does not meet counts.
 */
function smallestSides(problem: Problem, excludesZero: boolean): Float64Array {
  const { rows } = problem;
  const isDiscrete = discreteMaskOf(problem);
  const sides = new Float64Array(rows.lower.length);
  const sideAt = (row: number, shift: number): number => {
    const low = rows.lower[row] - shift;
    const high = shift - rows.upper[row];
    const noise = CANCELLATION * Math.abs(shift);
    const below = (excludesZero ? low : Math.abs(low)) > noise ? Math.abs(low) : Infinity;
    return Math.min(below, (excludesZero ? high : Math.abs(high)) > noise ? Math.abs(high) : Infinity);
  };
  for (let row = 0; row < sides.length; row++) {
    let smallest = sideAt(row, 0);
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      if (isDiscrete[rows.index[entry]]) smallest = Math.min(smallest, sideAt(row, rows.value[entry]));
    if (smallest < Infinity) sides[row] = smallest;
  }
  return sides;
}
