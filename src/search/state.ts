import { activityAt, gradientAt, isWithin, objectiveAt } from '../problem/evaluate.js';
import { rowCount, variableCount, type Problem, type SparseMatrix } from '../problem/problem.js';
import { columnsOf, neighboursOf } from '../problem/sparse.js';

/** A binary point, with what flipping each variable would do to the objective and to the weighted row violations. */
export class SearchState {
  readonly x: Float64Array;
  /** +1 where a flip raises the variable, −1 where it lowers it. */
  readonly direction: Float64Array;
  /** The objective's change for each unit that a variable rises. */
  readonly slope: Float64Array;
  /** The change in weighted violation that each flip makes. */
  readonly penalty: Float64Array;
  readonly activity: Float64Array;
  readonly neighbours: SparseMatrix;
  readonly columns: SparseMatrix;
  readonly violatedRows = new Set<number>();
  objective = 0;

  constructor(
    readonly problem: Problem,
    readonly weight: Float64Array,
  ) {
    const n = variableCount(problem);
    [this.x, this.direction, this.slope, this.penalty] = Array.from({ length: 4 }, () => new Float64Array(n));
    this.activity = new Float64Array(rowCount(problem));
    this.neighbours = neighboursOf(problem);
    this.columns = columnsOf(problem);
  }

  /** Computes everything afresh, which also clears rounding errors. */
  moveTo(point: Float64Array): void {
    const { problem, x } = this;
    x.set(point);
    this.objective = objectiveAt(problem, x);
    gradientAt(problem, x).forEach((gradient, k) => {
      this.direction[k] = 1 - 2 * x[k];
      this.slope[k] = gradient + problem.diagonal[k] * this.direction[k];
    });
    this.penalty.fill(0);
    for (let row = 0; row < rowCount(problem); row++) {
      this.setActivity(row, activityAt(problem, row, x));
      this.addRowPenalties(row, this.activity[row], this.weight[row], this.penalty);
    }
  }

  flip(variable: number): void {
    const { neighbours, columns, slope, direction, penalty } = this;
    const change = direction[variable];
    this.objective += change * slope[variable];
    for (let entry = neighbours.start[variable], end = neighbours.start[variable + 1]; entry < end; entry++) {
      slope[neighbours.index[entry]] += change * neighbours.value[entry];
    }
    const ownPenalty = penalty[variable];
    this.addPenaltyChanges(variable, penalty);
    for (let entry = columns.start[variable]; entry < columns.start[variable + 1]; entry++) {
      const row = columns.index[entry];
      this.setActivity(row, this.activity[row] + change * columns.value[entry]);
    }
    penalty[variable] = -ownPenalty;
    this.x[variable] += change;
    direction[variable] = -change;
  }

  /** Adds to `into` how each other variable's penalty would change once `variable` is flipped. */
  addPenaltyChanges(variable: number, into: Float64Array): void {
    const { columns, direction } = this;
    const { start, index, value, lower, upper } = this.problem.rows;
    for (let own = columns.start[variable]; own < columns.start[variable + 1]; own++) {
      const row = columns.index[own];
      const low = lower[row];
      const high = upper[row];
      const weight = this.weight[row];
      const before = this.activity[row];
      const after = before + direction[variable] * columns.value[own];
      const shift = excess(after, low, high) - excess(before, low, high);
      for (let entry = start[row], end = start[row + 1]; entry < end; entry++) {
        const step = direction[index[entry]] * value[entry];
        into[index[entry]] += weight * (excess(after + step, low, high) - excess(before + step, low, high) - shift);
      }
    }
  }

  setWeight(row: number, weight: number): void {
    this.addRowPenalties(row, this.activity[row], weight - this.weight[row], this.penalty);
    this.weight[row] = weight;
  }

  scaleWeights(factor: number): void {
    const { weight, penalty } = this;
    for (let row = 0; row < weight.length; row++) weight[row] *= factor;
    for (let variable = 0; variable < penalty.length; variable++) penalty[variable] *= factor;
  }

  private addRowPenalties(row: number, activity: number, weight: number, into: Float64Array): void {
    const { start, index, value, lower, upper } = this.problem.rows;
    const now = excess(activity, lower[row], upper[row]);
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const moved = activity + this.direction[index[entry]] * value[entry];
      into[index[entry]] += weight * (excess(moved, lower[row], upper[row]) - now);
    }
  }

  private setActivity(row: number, activity: number): void {
    const { lower, upper } = this.problem.rows;
    this.activity[row] = activity;
    if (isWithin(activity, lower[row], upper[row])) this.violatedRows.delete(row);
    else this.violatedRows.add(row);
  }
}

function excess(activity: number, lower: number, upper: number): number {
  if (activity > upper) return activity - upper;
  return activity < lower ? lower - activity : 0;
}
