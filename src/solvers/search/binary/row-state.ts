import { slackOfSide } from '../../../problem/feasibility.js';
import type { Rows, SparseMatrix } from '../../../problem/problem.js';

/** A binary point, and which rows it breaks. A flip costs only as much as the variable has rows. */
export class RowState {
  /** +1 where a flip raises the variable, −1 where it lowers it. */
  readonly direction: Int8Array;
  readonly activity: Float64Array;
  /** The sides, widened by a part of the tolerance. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The first `brokenCount` are the rows that do not hold. */
  readonly broken: Int32Array;
  brokenCount = 0;
  private readonly position: Int32Array;

  constructor(
    readonly rows: Rows,
    readonly columns: SparseMatrix,
  ) {
    const { lower, upper } = widenedSides(rows);
    this.lower = lower;
    this.upper = upper;
    this.direction = new Int8Array(columns.start.length - 1).fill(1);
    this.activity = new Float64Array(rows.lower.length);
    this.broken = new Int32Array(rows.lower.length);
    this.position = new Int32Array(rows.lower.length).fill(-1);
    for (let row = 0; row < rows.lower.length; row++) this.shift(row, 0);
  }

  isOne(variable: number): boolean {
    return this.direction[variable] < 0;
  }

  point(): Float64Array {
    const x = new Float64Array(this.direction.length);
    for (let k = 0; k < x.length; k++) x[k] = this.direction[k] < 0 ? 1 : 0;
    return x;
  }

  /** Reads only whether each value is above 0. */
  moveTo(x: Float64Array): void {
    for (let k = 0; k < x.length; k++) if (this.isOne(k) !== x[k] > 0) this.flip(k);
  }

  flip(variable: number): void {
    const { start, index, value } = this.columns;
    const change = this.direction[variable];
    this.direction[variable] = -change;
    for (let entry = start[variable], end = start[variable + 1]; entry < end; entry++)
      this.shift(index[entry], change * value[entry]);
  }

  /** How much a flip would add to the rows' violations, each times its weight. */
  violationChange(variable: number, weight: Float64Array): number {
    const { start, index, value } = this.columns;
    const { activity, lower, upper } = this;
    const change = this.direction[variable];
    let sum = 0;
    for (let entry = start[variable], end = start[variable + 1]; entry < end; entry++) {
      const row = index[entry];
      const before = activity[row];
      sum +=
        weight[row] *
        (excess(before + change * value[entry], lower[row], upper[row]) - excess(before, lower[row], upper[row]));
    }
    return sum;
  }

  /** Goes through the variables, and flips each that lessens the weighted violation. */
  mendInOrder(variables: readonly number[], weight: Float64Array): void {
    for (const variable of variables)
      if (this.brokenCount > 0 && this.violationChange(variable, weight) < -1e-3) this.flip(variable);
  }

  private shift(row: number, change: number): void {
    const activity = this.activity[row] + change;
    this.activity[row] = activity;
    const at = this.position[row];
    if (activity < this.lower[row] || activity > this.upper[row]) {
      if (at >= 0) return;
      this.position[row] = this.brokenCount;
      this.broken[this.brokenCount++] = row;
    } else if (at >= 0) {
      const last = this.broken[--this.brokenCount];
      this.broken[at] = last;
      this.position[last] = at;
      this.position[row] = -1;
    }
  }
}

/** The sides, moved outward by a part of the feasibility tolerance. */
export function widenedSides({ lower, upper }: Rows): Pick<Rows, 'lower' | 'upper'> {
  return { lower: lower.map((side) => side - slackOfSide(side)), upper: upper.map((side) => side + slackOfSide(side)) };
}

export function excess(activity: number, lower: number, upper: number): number {
  if (activity > upper) return activity - upper;
  return activity < lower ? lower - activity : 0;
}
