import { FEASIBILITY_TOLERANCE } from './evaluate.js';
import { rowCount, type Problem, type SparseMatrix } from './problem.js';
import { columnsOf } from './sparse.js';

/** A continuous bound is tightened only by this share of its range or more, or two rows could take turns for ever. */
const MIN_PROGRESS = 0.05;

/** The bounds of a problem's variables, tightened by what each row implies as variables are fixed. */
export class Domains {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** False when the rows contradict each other before anything is fixed. */
  readonly isConsistent: boolean;
  private readonly columns: SparseMatrix;
  private readonly pending = new Set<number>();
  private trail: [variable: number, lower: number, upper: number][] = [];

  constructor(private readonly problem: Problem) {
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    this.columns = columnsOf(problem);
    for (let row = 0; row < rowCount(problem); row++) this.pending.add(row);
    this.isConsistent = this.propagate();
  }

  isFixed(variable: number): boolean {
    return this.lower[variable] === this.upper[variable];
  }

  /** Fixes the variable and all that follows from it. If a row then cannot be met, changes nothing and says so. */
  tryToFix(variable: number, value: number): boolean {
    if (value < this.lower[variable] || value > this.upper[variable]) return false;
    if (this.isFixed(variable)) return true;
    this.trail = [];
    this.tighten(variable, value, value);
    if (this.propagate()) return true;
    for (const [changed, lower, upper] of this.trail.reverse()) {
      this.lower[changed] = lower;
      this.upper[changed] = upper;
    }
    return false;
  }

  private propagate(): boolean {
    for (const row of this.pending) {
      this.pending.delete(row);
      if (this.propagateSide(row, 1) && this.propagateSide(row, -1)) continue;
      this.pending.clear();
      return false;
    }
    return true;
  }

  /** Reads one side as Σ sign·a·x ≤ side. */
  private propagateSide(row: number, sign: 1 | -1): boolean {
    const { rows, isBinary } = this.problem;
    const { lower, upper } = this;
    const side = sign * (sign > 0 ? rows.upper : rows.lower)[row];
    if (side === Infinity) return true;
    const end = rows.start[row + 1];
    let room = side;
    for (let entry = rows.start[row]; entry < end; entry++) {
      const coefficient = sign * rows.value[entry];
      room -= coefficient * (coefficient > 0 ? lower : upper)[rows.index[entry]];
    }
    const tolerance = FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(side));
    if (room < -tolerance) return false;
    if (room === Infinity) return true;
    for (let entry = rows.start[row]; entry < end; entry++) {
      const variable = rows.index[entry];
      const coefficient = sign * rows.value[entry];
      const range = upper[variable] - lower[variable];
      if (Math.abs(coefficient) * range <= room + tolerance) continue;
      const reach = isBinary[variable] ? 0 : Math.max(room, 0) / Math.abs(coefficient);
      if (reach > (1 - MIN_PROGRESS) * range) continue;
      if (coefficient > 0) this.tighten(variable, lower[variable], lower[variable] + reach);
      else this.tighten(variable, upper[variable] - reach, upper[variable]);
    }
    return true;
  }

  private tighten(variable: number, lower: number, upper: number): void {
    this.trail.push([variable, this.lower[variable], this.upper[variable]]);
    this.lower[variable] = lower;
    this.upper[variable] = upper;
    const { start, index } = this.columns;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) this.pending.add(index[entry]);
  }
}
