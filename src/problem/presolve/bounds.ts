import { ExactSum, NEGLIGIBLE } from '../exact-sum.js';
import { rowCount, type Problem, type SparseMatrix } from '../problem.js';
import { columnsOf } from '../sparse.js';

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

const PASSES = 8;
/** A continuous bound moves only by this share of its range or more, or two rows could take turns for ever. */
const MIN_PROGRESS = 0.01;

/**
 * The bounds that the rows imply, each taken alone. Nothing if one cannot be met.
 * `toleranceOf` says by how much a row may be missed, before a binary is fixed or the row is called impossible.
 */
export function tightenBounds(
  problem: Problem,
  toleranceOf: (row: number) => number,
  passes: number = PASSES,
): Bounds | undefined {
  const tightener = new Tightener(problem, toleranceOf);
  const { isDue } = tightener;
  for (let pass = 0; pass < passes && isDue.includes(1); pass++) {
    // Alternating, so that a chain of rows is followed to its end in whichever order it is written.
    for (let step = 0; step < isDue.length; step++) {
      const row = pass % 2 === 0 ? step : isDue.length - 1 - step;
      if (!isDue[row]) continue;
      if (!tightener.readSide(row, 1) || !tightener.readSide(row, -1)) return undefined;
      isDue[row] = 0;
    }
  }
  return { lower: tightener.lower, upper: tightener.upper };
}

class Tightener {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Whether a bound in the row has changed since it was read. */
  readonly isDue: Uint8Array;
  private readonly columns: SparseMatrix;
  private readonly room = new ExactSum();

  constructor(
    private readonly problem: Problem,
    private readonly toleranceOf: (row: number) => number,
  ) {
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    this.isDue = new Uint8Array(rowCount(problem)).fill(1);
    this.columns = columnsOf(problem);
  }

  /** Reads one side as Σ sign·a·x ≤ side, and bounds each variable by the least that the others can add. */
  readSide(row: number, sign: number): boolean {
    const { rows, isBinary } = this.problem;
    const { lower, upper, room } = this;
    const side = sign > 0 ? rows.upper[row] : -rows.lower[row];
    if (side === Infinity) return true;
    const end = rows.start[row + 1];
    let openCount = 0;
    let widest = 0;
    room.restart(side);
    for (let entry = rows.start[row]; entry < end; entry++) {
      const coefficient = sign * rows.value[entry];
      const least = coefficient * (coefficient > 0 ? lower : upper)[rows.index[entry]];
      widest = Math.max(widest, Math.abs(coefficient) * (upper[rows.index[entry]] - lower[rows.index[entry]]));
      if (least === -Infinity) openCount++;
      else if (least !== 0) room.add(-least);
      if (openCount > 1) return true;
    }
    if (widest < room.value - room.noise) return true;
    const tolerance = this.toleranceOf(row) + room.noise;
    if (openCount === 0 && room.value < -tolerance) return false;
    for (let entry = rows.start[row]; entry < end; entry++) {
      const variable = rows.index[entry];
      const coefficient = sign * rows.value[entry];
      const least = coefficient * (coefficient > 0 ? lower : upper)[variable];
      if ((openCount > 0 && least !== -Infinity) || lower[variable] === upper[variable]) continue;
      if (!isBinary[variable]) {
        const most = room.plus(openCount > 0 ? 0 : least);
        // A small coefficient magnifies the rounding of the other terms, so the bound leaves room for that.
        const isSharp = room.noise <= NEGLIGIBLE * Math.abs(coefficient) * (upper[variable] - lower[variable]);
        if (openCount === 0 && isSharp && room.value <= room.noise) this.pin(variable, coefficient);
        else this.limit(variable, coefficient, Math.abs(most) <= room.noise ? 0 : (most + room.noise) / coefficient);
      } else if (room.plus(-Math.abs(coefficient)) < -tolerance) this.pin(variable, coefficient);
    }
    return true;
  }

  /** Fixes the variable where it adds least to the row. */
  private pin(variable: number, coefficient: number): void {
    if (coefficient > 0) this.upper[variable] = this.lower[variable];
    else this.lower[variable] = this.upper[variable];
    this.markRowsOf(variable);
  }

  private limit(variable: number, coefficient: number, bound: number): void {
    const bounds = coefficient > 0 ? this.upper : this.lower;
    const gain = Math.sign(coefficient) * (bounds[variable] - bound);
    const range = this.upper[variable] - this.lower[variable];
    if (!(gain > MIN_PROGRESS * (Number.isFinite(range) ? range : Math.abs(bound)))) return;
    bounds[variable] = Math.min(this.upper[variable], Math.max(this.lower[variable], bound));
    this.markRowsOf(variable);
  }

  private markRowsOf(variable: number): void {
    const { start, index } = this.columns;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) this.isDue[index[entry]] = 1;
  }
}
