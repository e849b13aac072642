import { gradientAt, objectiveAt } from '../../../problem/evaluate.js';
import type { Problem, SparseMatrix } from '../../../problem/problem.js';

/** The objective of a binary point, with its change for each unit that a variable rises. */
export class ObjectiveState {
  readonly slope: Float64Array;
  value = 0;

  constructor(
    private readonly problem: Problem,
    readonly neighbours: SparseMatrix,
  ) {
    this.slope = new Float64Array(problem.linear.length);
    this.moveTo(this.slope);
  }

  /** Computes everything afresh, which also clears rounding errors. */
  moveTo(x: Float64Array): void {
    this.value = objectiveAt(this.problem, x);
    this.slope.set(
      gradientAt(this.problem, x).map((gradient, k) => gradient + this.problem.diagonal[k] * (1 - 2 * x[k])),
    );
  }

  change(variable: number, by: number): void {
    const { slope } = this;
    const { start, index, value } = this.neighbours;
    this.value += by * slope[variable];
    for (let entry = start[variable], end = start[variable + 1]; entry < end; entry++)
      slope[index[entry]] += by * value[entry];
  }
}
