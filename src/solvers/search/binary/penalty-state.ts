import { excess, type RowState } from './row-state.js';

/** What each flip would add to the rows' weighted violations, kept up to date as the point and the weights change. */
export class PenaltyState {
  readonly penalty: Float64Array;

  constructor(
    private readonly state: RowState,
    readonly weight: Float64Array,
  ) {
    this.penalty = new Float64Array(state.direction.length);
    this.recompute();
  }

  recompute(): void {
    for (let variable = 0; variable < this.penalty.length; variable++)
      this.penalty[variable] = this.state.violationChange(variable, this.weight);
  }

  flip(variable: number): void {
    const own = this.penalty[variable];
    this.addChangesAfter(variable, this.penalty);
    this.state.flip(variable);
    this.penalty[variable] = -own;
  }

  /** Adds to `into` how each other variable's penalty would change once `variable` is flipped. */
  addChangesAfter(variable: number, into: Float64Array): void {
    const { columns, direction, activity, lower, upper } = this.state;
    const { start, index, value } = this.state.rows;
    for (let own = columns.start[variable]; own < columns.start[variable + 1]; own++) {
      const row = columns.index[own];
      const low = lower[row];
      const high = upper[row];
      const weight = this.weight[row];
      const before = activity[row];
      const after = before + direction[variable] * columns.value[own];
      const shift = excess(after, low, high) - excess(before, low, high);
      for (let entry = start[row], end = start[row + 1]; entry < end; entry++) {
        const step = direction[index[entry]] * value[entry];
        into[index[entry]] += weight * (excess(after + step, low, high) - excess(before + step, low, high) - shift);
      }
    }
  }

  setWeight(row: number, weight: number): void {
    const { direction, activity, lower, upper } = this.state;
    const { start, index, value } = this.state.rows;
    const added = weight - this.weight[row];
    const now = excess(activity[row], lower[row], upper[row]);
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const moved = activity[row] + direction[index[entry]] * value[entry];
      this.penalty[index[entry]] += added * (excess(moved, lower[row], upper[row]) - now);
    }
    this.weight[row] = weight;
  }
}
