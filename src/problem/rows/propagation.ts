import { rowTolerancesOf } from '../feasibility.js';
import { rowCount, type Problem, type SparseMatrix } from '../problem.js';
import { columnsOf, membersOf } from '../algebra/sparse.js';
import { LongRows } from './long-rows.js';

/** A continuous bound is tightened only by at least this share of its range, so that propagation ends. */
const MIN_PROGRESS = 0.05;
/** A sum may be off by this share of its terms. */
const ROUNDING = 1e-14;

/** Domain propagation: the variables' bounds, tightened by the rows as variables are fixed. It takes no integers. */
export class Domains {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** False when the rows contradict each other before anything is fixed. */
  readonly isConsistent: boolean;
  private readonly columns: SparseMatrix;
  private readonly pending: RowQueue;
  private readonly longRows: LongRows | undefined;
  private readonly tolerances: Float64Array;
  /** For each change, its variable and the two bounds that it had. */
  private readonly trail: number[] = [];

  /** Purely continuous rows with more entries than `longest` are skipped, as they are slow and seldom imply much. */
  constructor(
    private readonly problem: Problem,
    longest: number = Infinity,
  ) {
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    this.columns = columnsOf(problem);
    this.tolerances = rowTolerancesOf(problem);
    this.pending = new RowQueue(rowCount(problem));
    this.longRows = LongRows.of(problem);
    const { start } = problem.rows;
    for (let row = 0; row < rowCount(problem); row++) {
      const isLong = start[row + 1] - start[row] > longest;
      if (isLong && !membersOf(problem.rows, row).some((k) => problem.isBinary[k])) this.pending.exclude(row);
      else this.pending.add(row);
    }
    this.isConsistent = this.propagate();
  }

  /** The value of every variable that is fixed by now. */
  fixings(): Map<number, number> {
    const fixings = new Map<number, number>();
    for (let variable = 0; variable < this.lower.length; variable++)
      if (this.isFixed(variable)) fixings.set(variable, this.lower[variable]);
    return fixings;
  }

  isFixed(variable: number): boolean {
    return this.lower[variable] === this.upper[variable];
  }

  /** Fixes the variable and all that follows from it. If a row then cannot be met, changes nothing and says so. */
  tryToFix(variable: number, value: number): boolean {
    return this.tryToFixAll([variable], value);
  }

  /** Fixes all of the variables or none. It propagates once, where fixing them in turn would read a long row for each. */
  tryToFixAll(variables: readonly number[], value: number): boolean {
    if (variables.some((variable) => value < this.lower[variable] || value > this.upper[variable])) return false;
    const { mark } = this;
    for (const variable of variables) if (!this.isFixed(variable)) this.tighten(variable, value, value);
    if (this.propagate()) return true;
    this.undoTo(mark);
    return false;
  }

  /** The present state, to come back to with `undoTo`. */
  get mark(): number {
    return this.trail.length;
  }

  undoTo(mark: number): void {
    const { trail } = this;
    for (let at = trail.length - 3; at >= mark; at -= 3) this.assume(trail[at], trail[at + 1], trail[at + 2]);
    if (trail.length > mark) trail.length = mark;
  }

  /** Sets a variable's bounds, without propagating them. It cannot be undone. */
  assume(variable: number, lower: number, upper: number): void {
    this.longRows?.shift(
      variable,
      changeOf(this.lower[variable], lower),
      changeOf(this.upper[variable], upper),
      upper - lower,
    );
    this.lower[variable] = lower;
    this.upper[variable] = upper;
  }

  private propagate(): boolean {
    while (this.pending.size > 0) {
      const row = this.pending.take();
      if (this.longRows?.impliesNothing(row)) continue;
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
    const end = side === Infinity ? 0 : rows.start[row + 1];
    let room = side;
    let terms = Math.abs(side);
    for (let entry = rows.start[row]; entry < end; entry++) {
      const coefficient = sign * rows.value[entry];
      const least = coefficient * (coefficient > 0 ? lower : upper)[rows.index[entry]];
      room -= least;
      terms += Math.abs(least);
    }
    const tolerance = this.tolerances[row] + ROUNDING * terms;
    if (room < -tolerance) return false;
    for (let entry = rows.start[row]; room < Infinity && entry < end; entry++) {
      const variable = rows.index[entry];
      const coefficient = sign * rows.value[entry];
      const range = upper[variable] - lower[variable];
      if (Math.abs(coefficient) * range <= room + tolerance) continue;
      const isForced = isBinary[variable] || (room <= 0 && ROUNDING * terms < this.tolerances[row]);
      const reach = isForced ? 0 : (Math.max(room, 0) + ROUNDING * terms) / Math.abs(coefficient);
      if (reach > (1 - MIN_PROGRESS) * range) continue;
      if (coefficient > 0) this.tighten(variable, lower[variable], lower[variable] + reach);
      else this.tighten(variable, upper[variable] - reach, upper[variable]);
    }
    if (this.longRows?.isLong[row])
      this.longRows.note(2 * row + Number(sign < 0), room + tolerance, room < Infinity ? this.spanOf(row) : 0);
    return true;
  }

  /** With less room than this, the row tightens one of its variables. */
  private spanOf(row: number): number {
    const { rows, isBinary } = this.problem;
    let span = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const variable = rows.index[entry];
      const range = (isBinary[variable] ? 1 : 1 - MIN_PROGRESS) * (this.upper[variable] - this.lower[variable]);
      span = Math.max(span, Math.abs(rows.value[entry]) * range);
    }
    return span;
  }

  private tighten(variable: number, lower: number, upper: number): void {
    this.trail.push(variable, this.lower[variable], this.upper[variable]);
    this.assume(variable, lower, upper);
    const { start, index } = this.columns;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) this.pending.add(index[entry]);
  }
}

/** 0 for an infinite bound that stays. */
function changeOf(now: number, next: number): number {
  return now === next ? 0 : next - now;
}

/** First in, first out, and no row twice. A `Set` takes several times as long as the propagation that it serves. */
class RowQueue {
  size = 0;
  private head = 0;
  private readonly ring: Int32Array;
  private readonly isQueued: Uint8Array;

  constructor(rows: number) {
    this.ring = new Int32Array(rows);
    this.isQueued = new Uint8Array(rows);
  }

  add(row: number): void {
    if (this.isQueued[row]) return;
    this.isQueued[row] = 1;
    this.ring[(this.head + this.size++) % this.ring.length] = row;
  }

  /** Keeps the row out of the queue for good. */
  exclude(row: number): void {
    this.isQueued[row] = 1;
  }

  take(): number {
    const row = this.ring[this.head];
    this.head = (this.head + 1) % this.ring.length;
    this.size--;
    this.isQueued[row] = 0;
    return row;
  }

  clear(): void {
    while (this.size > 0) this.take();
  }
}
