import { isConvex } from '../convexity.js';
import { rowCount, variableCount, type Problem } from '../problem.js';
import { membersOf } from '../sparse.js';
import { unitsOf } from '../units.js';

/** constant + Σ coefficient · variable */
export interface Expression {
  constant: number;
  readonly parts: Map<number, number>;
}

/** What an equation makes of one of its continuous variables, in terms of variables that are not defined themselves. */
export interface Definition extends Expression {
  readonly row: number;
}

const LONGEST_TIE = 4;
/** The defined variable's term is at least this share of its row's largest, or errors would grow. */
const SMALLEST_PIVOT = 1e-3;
/** A sum below this share of its terms is taken for zero. */
const CANCELLATION = 1e-14;

/** Finds the variables that equations define. */
export class Definitions {
  private readonly found = new Map<number, Definition>();
  private readonly isUsed: Uint8Array;
  private readonly units: Float64Array;
  private readonly rowCounts: Int32Array;
  private readonly hasProducts: Uint8Array;
  private readonly isSquared: Uint8Array;

  constructor(private readonly problem: Problem) {
    const { rows, terms } = problem;
    this.isUsed = new Uint8Array(rowCount(problem));
    this.units = unitsOf(problem).variables;
    this.rowCounts = new Int32Array(variableCount(problem));
    for (const variable of rows.index) this.rowCounts[variable]++;
    this.isSquared = Uint8Array.from(problem.diagonal, (square) => Number(square !== 0));
    this.hasProducts = new Uint8Array(variableCount(problem));
    for (const factors of [terms.first, terms.second]) for (const variable of factors) this.hasProducts[variable] = 1;
  }

  all(): Map<number, Definition> {
    return new Map([...this.found.keys()].map((variable) => [variable, this.definitionOf(variable) as Definition]));
  }

  /** Where a short equation ties two continuous variables, one follows the other. */
  addTies(): void {
    const { isSquared } = this;
    const { rows, isBinary } = this.problem;
    // The variable that fewer others follow is the one to go, which keeps chains of definitions short.
    const followers = new Int32Array(variableCount(this.problem));
    for (const row of this.openEquations()) {
      if (rows.start[row + 1] - rows.start[row] > LONGEST_TIE) continue;
      const equation = this.equationOf(row);
      const tied = [...equation.parts.keys()].filter((variable) => !isBinary[variable]);
      if (tied.length !== 2 || equation.parts.size > LONGEST_TIE) continue;
      // A binary that entered a product could hide that the continuous part is convex.
      const mayGo = (variable: number): boolean =>
        equation.parts.size === 2 || (!this.hasProducts[variable] && (!isSquared[variable] || isConvex(this.problem)));
      const [chosen] = tied
        .filter((variable) => mayGo(variable) && this.isPivot(variable, equation))
        .sort((a, b) => followers[a] - followers[b] || this.rowCounts[a] - this.rowCounts[b]);
      if (chosen === undefined) continue;
      const other = tied[0] + tied[1] - chosen;
      followers[other] += followers[chosen] + 1;
      isSquared[other] |= isSquared[chosen];
      this.hasProducts[other] |= this.hasProducts[chosen];
      this.rowCounts[other] += this.rowCounts[chosen] - 2;
      this.define(chosen, row, equation);
    }
  }

  /** A linear variable that is in no other row, such as a total or a slack, hands its cost and its bounds to the rest. */
  addTotals(): void {
    const { rows, isBinary } = this.problem;
    const isTotal = (variable: number): boolean =>
      !isBinary[variable] && this.rowCounts[variable] === 1 && !this.isSquared[variable] && !this.hasProducts[variable];
    for (const row of this.openEquations()) {
      if (!membersOf(rows, row).some(isTotal)) continue;
      const equation = this.equationOf(row);
      const total = [...equation.parts.keys()].find((each) => isTotal(each) && this.isPivot(each, equation));
      if (total !== undefined) this.define(total, row, equation);
    }
  }

  /** A squared variable that is in no other row, such as the residual of a regression, is what the rest leaves. */
  addResiduals(): void {
    const { isBinary, diagonal } = this.problem;
    for (const row of this.openEquations()) {
      const equation = this.equationOf(row);
      const variables = [...equation.parts.keys()];
      const residual = variables.find(
        (each) =>
          diagonal[each] > 0 && this.rowCounts[each] === 1 && !this.hasProducts[each] && this.isPivot(each, equation),
      );
      if (residual !== undefined && !variables.some((each) => isBinary[each])) this.define(residual, row, equation);
    }
  }

  /** A variable that is alone among binaries is their sum. */
  addSums(): void {
    const { isBinary } = this.problem;
    for (const row of this.openEquations()) {
      const equation = this.equationOf(row);
      const continuous = [...equation.parts.keys()].filter((variable) => !isBinary[variable]);
      if (continuous.length === 1 && this.isPivot(continuous[0], equation)) this.define(continuous[0], row, equation);
    }
  }

  private openEquations(): number[] {
    const { lower, upper } = this.problem.rows;
    return [...lower.keys()].filter((row) => lower[row] === upper[row] && !this.isUsed[row]);
  }

  private isPivot(variable: number, { parts }: Expression): boolean {
    const limit = (Math.abs(parts.get(variable) ?? 0) * this.units[variable]) / SMALLEST_PIVOT;
    for (const [other, coefficient] of parts) if (Math.abs(coefficient) * this.units[other] > limit) return false;
    return true;
  }

  private define(variable: number, row: number, { constant, parts }: Expression): void {
    const pivot = parts.get(variable) as number;
    parts.delete(variable);
    for (const [other, coefficient] of parts) parts.set(other, -coefficient / pivot);
    this.found.set(variable, { row, constant: -constant / pivot, parts });
    this.isUsed[row] = 1;
  }

  /** An expression that the row sets to zero. */
  private equationOf(row: number): Expression {
    const { start, index, value, lower } = this.problem.rows;
    const sum: Expression = { constant: -lower[row], parts: new Map() };
    for (let entry = start[row]; entry < start[row + 1]; entry++) this.addTo(sum, index[entry], value[entry]);
    return sum;
  }

  /** Brought up to date, as a variable in it may have been defined since. */
  private definitionOf(variable: number): Definition | undefined {
    const known = this.found.get(variable);
    if (!known || ![...known.parts.keys()].some((other) => this.found.has(other))) return known;
    const fresh = { ...known, parts: new Map<number, number>() };
    for (const [other, coefficient] of known.parts) this.addTo(fresh, other, coefficient);
    this.found.set(variable, fresh);
    return fresh;
  }

  private addTo(sum: Expression, variable: number, factor: number): void {
    const definition = this.definitionOf(variable);
    if (definition) {
      sum.constant += factor * definition.constant;
      for (const [other, coefficient] of definition.parts) this.addTo(sum, other, factor * coefficient);
      return;
    }
    const total = (sum.parts.get(variable) ?? 0) + factor;
    if (Math.abs(total) > CANCELLATION * Math.abs(factor)) sum.parts.set(variable, total);
    else sum.parts.delete(variable);
  }
}
