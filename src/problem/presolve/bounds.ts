import { ExactSum, NEGLIGIBLE } from '../algebra/exact-sum.js';
import { rowCount, type Problem, type SparseMatrix } from '../problem.js';
import { columnsOf } from '../algebra/sparse.js';

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

const PASSES = 8;
/** A continuous bound moves only by at least this share of its range, so that propagation ends. */
const MIN_PROGRESS = 0.01;

/**
 * Activity-based bound tightening, one row at a time. Undefined if a row is infeasible. `toleranceOf` gives the violation
 * that a row is allowed before it fixes a binary, cuts off a value of an integer or counts as infeasible.
 */
export function tightenBounds(
  problem: Problem,
  toleranceOf: (row: number) => number,
  passes: number = PASSES,
): Bounds | undefined {
  const tightener = new Tightener(problem, toleranceOf);
  const { isPending } = tightener;
  for (let pass = 0; pass < passes && isPending.includes(1); pass++) {
    // Alternating, so that a chain of rows is followed to its end in whichever order it is written.
    for (let step = 0; step < isPending.length; step++) {
      const row = pass % 2 === 0 ? step : isPending.length - 1 - step;
      if (!isPending[row]) continue;
      if (!tightener.propagateSide(row, 1) || !tightener.propagateSide(row, -1)) return undefined;
      isPending[row] = 0;
    }
  }
  return { lower: tightener.lower, upper: tightener.upper };
}

class Tightener {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Whether a bound in the row has changed since it was last propagated. */
  readonly isPending: Uint8Array;
  private readonly columns: SparseMatrix;
  private readonly slack = new ExactSum();

  constructor(
    private readonly problem: Problem,
    private readonly toleranceOf: (row: number) => number,
  ) {
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    this.isPending = new Uint8Array(rowCount(problem)).fill(1);
    this.columns = columnsOf(problem);
  }

  /** Bounds each variable of Σ sign·a·x ≤ side by the least activity of the others. False if the row is infeasible. */
  propagateSide(row: number, sign: number): boolean {
    const { rows, isBinary, isInteger } = this.problem;
    const { lower, upper, slack } = this;
    const side = sign > 0 ? rows.upper[row] : -rows.lower[row];
    if (side === Infinity) return true;
    const end = rows.start[row + 1];
    let infiniteCount = 0;
    let largestSpan = 0;
    slack.restart(side);
    for (let entry = rows.start[row]; entry < end; entry++) {
      const variable = rows.index[entry];
      const coefficient = sign * rows.value[entry];
      const least = coefficient * (coefficient > 0 ? lower : upper)[variable];
      largestSpan = Math.max(largestSpan, Math.abs(coefficient) * (upper[variable] - lower[variable]));
      if (least === -Infinity) infiniteCount++;
      else if (least !== 0) slack.add(-least);
      if (infiniteCount > 1) return true;
    }
    if (largestSpan < slack.value - slack.noise) return true;
    const tolerance = this.toleranceOf(row) + slack.noise;
    if (infiniteCount === 0 && slack.value < -tolerance) return false;
    for (let entry = rows.start[row]; entry < end; entry++) {
      const variable = rows.index[entry];
      const coefficient = sign * rows.value[entry];
      const least = coefficient * (coefficient > 0 ? lower : upper)[variable];
      if ((infiniteCount > 0 && least !== -Infinity) || lower[variable] === upper[variable]) continue;
      const most = slack.plus(infiniteCount > 0 ? 0 : least);
      if (isBinary[variable]) {
        if (slack.plus(-Math.abs(coefficient)) < -tolerance) this.fix(variable, coefficient);
      } else if (isInteger?.[variable]) {
        const steps = Math.floor((most + tolerance + NEGLIGIBLE * Math.abs(most)) / Math.abs(coefficient));
        this.tighten(variable, coefficient, Math.sign(coefficient) * steps + 0);
      } else {
        // A small coefficient magnifies the rounding of the other terms, so the bound is widened by that much.
        const isAccurate = slack.noise <= NEGLIGIBLE * Math.abs(coefficient) * (upper[variable] - lower[variable]);
        if (infiniteCount === 0 && isAccurate && slack.value <= slack.noise) this.fix(variable, coefficient);
        else
          this.tighten(variable, coefficient, Math.abs(most) <= slack.noise ? 0 : (most + slack.noise) / coefficient);
      }
    }
    return true;
  }

  /** Fixes the variable at the bound that gives the row its least activity. */
  private fix(variable: number, coefficient: number): void {
    if (coefficient > 0) this.upper[variable] = this.lower[variable];
    else this.lower[variable] = this.upper[variable];
    this.markRowsOf(variable);
  }

  private tighten(variable: number, coefficient: number, bound: number): void {
    const bounds = coefficient > 0 ? this.upper : this.lower;
    const gain = Math.sign(coefficient) * (bounds[variable] - bound);
    const range = this.upper[variable] - this.lower[variable];
    if (!(gain > MIN_PROGRESS * (Number.isFinite(range) ? range : Math.abs(bound)))) return;
    bounds[variable] = Math.min(this.upper[variable], Math.max(this.lower[variable], bound));
    this.markRowsOf(variable);
  }

  private markRowsOf(variable: number): void {
    const { start, index } = this.columns;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) this.isPending[index[entry]] = 1;
  }
}
