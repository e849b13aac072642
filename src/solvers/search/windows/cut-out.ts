import { Entries } from '../../../problem/algebra/entries.js';
import { activitiesAt } from '../../../problem/evaluate.js';
import {
  kindsAmong,
  rowCount,
  variableCount,
  type Problem,
  type Rows,
  type SparseMatrix,
} from '../../../problem/problem.js';
import { valuesAt } from '../../../problem/restrict.js';
import { withUnitsOf } from '../../../problem/units.js';

/** A row up to this length is added up afresh, so that a side of zero stays exactly that. */
const SUMMED_ROW = 32;

/** A point of a large problem, around which small problems are cut out at a cost that depends only on their own size. */
export class MovingPoint {
  x!: Float64Array;
  activities!: Float64Array;
  /** The place of each variable and row in the problem that is being cut out, or −1. */
  private readonly placeOf: Int32Array;
  private readonly placeOfRow: Int32Array;

  constructor(
    private readonly problem: Problem,
    private readonly columns: SparseMatrix,
    private readonly neighbours: SparseMatrix,
  ) {
    this.placeOf = new Int32Array(variableCount(problem)).fill(-1);
    this.placeOfRow = new Int32Array(rowCount(problem)).fill(-1);
  }

  moveTo(x: Float64Array): void {
    this.x = x.slice();
    this.activities = activitiesAt(this.problem, x);
  }

  set(variables: readonly number[], values: Float64Array): void {
    const { x, activities } = this;
    const { start, index, value } = this.columns;
    variables.forEach((variable, k) => {
      const change = values[k] - x[variable];
      x[variable] = values[k];
      for (let entry = start[variable]; entry < start[variable + 1]; entry++)
        activities[index[entry]] += change * value[entry];
    });
  }

  /** The problem in these variables, with all others fixed where they are. It leaves out the constant. */
  cutOut(variables: readonly number[]): Problem {
    const { problem, placeOf } = this;
    variables.forEach((variable, k) => {
      placeOf[variable] = k;
    });
    const part: Problem = {
      sense: 'min',
      variableNames: variables.map((variable) => problem.variableNames[variable]),
      ...kindsAmong(problem, variables),
      lower: valuesAt(problem.lower, variables),
      upper: valuesAt(problem.upper, variables),
      constant: 0,
      diagonal: valuesAt(problem.diagonal, variables),
      ...this.productsOf(variables),
      rows: this.rowsOf(variables),
    };
    for (const variable of variables) placeOf[variable] = -1;
    return withUnitsOf(problem, part, (units) => valuesAt(units, variables));
  }

  private productsOf(variables: readonly number[]): Pick<Problem, 'linear' | 'terms'> {
    const { problem, placeOf, x } = this;
    const { start, index, value } = this.neighbours;
    const linear = valuesAt(problem.linear, variables);
    if (index.length === 0) return { linear, terms: problem.terms };
    const products = new Entries();
    variables.forEach((variable, k) => {
      for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
        const other = placeOf[index[entry]];
        if (other < 0) linear[k] += value[entry] * x[index[entry]];
        else if (other > k) products.add(k, other, value[entry]);
      }
    });
    return { linear, terms: products.asTerms(variables.length) };
  }

  private rowsOf(variables: readonly number[]): Rows {
    const { placeOfRow, columns, x } = this;
    const { rows } = this.problem;
    const touched: number[] = [];
    const freeParts: number[] = [];
    const entries = new Entries(4 * variables.length);
    variables.forEach((variable, k) => {
      for (let entry = columns.start[variable]; entry < columns.start[variable + 1]; entry++) {
        const row = columns.index[entry];
        if (placeOfRow[row] < 0) {
          placeOfRow[row] = touched.push(row) - 1;
          freeParts.push(0);
        }
        entries.add(placeOfRow[row], k, columns.value[entry]);
        freeParts[placeOfRow[row]] += columns.value[entry] * x[variable];
      }
    });
    const lower = valuesAt(rows.lower, touched);
    const upper = valuesAt(rows.upper, touched);
    touched.forEach((row, k) => {
      const isShort = rows.start[row + 1] - rows.start[row] <= SUMMED_ROW;
      const fixedPart = isShort ? this.fixedPartOf(row) : this.activities[row] - freeParts[k];
      lower[k] -= fixedPart;
      upper[k] -= fixedPart;
      placeOfRow[row] = -1;
    });
    return { ...entries.byLine(touched.length), names: touched.map((row) => rows.names[row]), lower, upper };
  }

  private fixedPartOf(row: number): number {
    const { start, index, value } = this.problem.rows;
    let sum = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      if (this.placeOf[index[entry]] < 0) sum += value[entry] * this.x[index[entry]];
    return sum;
  }
}
