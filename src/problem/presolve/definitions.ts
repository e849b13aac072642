import { isConvex } from '../convex/convexity.js';
import { rowCount, variableCount, type Problem } from '../problem.js';
import { membersOf } from '../algebra/sparse.js';
import { productSizesOf } from '../reach.js';
import { unitsOf } from '../units.js';

/** constant + Σ coefficient · variable */
export interface Expression {
  constant: number;
  readonly parts: Map<number, number>;
}

/** An equation solved for one of its variables, in terms of variables that are not eliminated themselves. */
export interface Definition extends Expression {
  readonly row: number;
}

/** The most variables in an equation that aggregates one continuous variable into another. */
const LONGEST_AGGREGATION = 4;
/** Threshold pivoting: the eliminated variable's term is at least this share of its row's largest, which limits rounding. */
const SMALLEST_PIVOT = 1e-3;
/** A sum below this share of its terms is taken for zero. */
const CANCELLATION = 1e-14;

/** Finds the variables that can be eliminated through an equation. */
export class Definitions {
  private readonly found = new Map<number, Definition>();
  private readonly isUsed: Uint8Array;
  private readonly units: Float64Array;
  private readonly rowCounts: Int32Array;
  private readonly hasProducts: Uint8Array;
  private readonly isSquared: Uint8Array;

  constructor(private readonly problem: Problem) {
    this.isUsed = new Uint8Array(rowCount(problem));
    this.units = unitsOf(problem).variables;
    this.rowCounts = new Int32Array(variableCount(problem));
    for (const variable of problem.rows.index) this.rowCounts[variable]++;
    this.isSquared = Uint8Array.from(problem.diagonal, (square) => Number(square !== 0));
    this.hasProducts = Uint8Array.from(productSizesOf(problem).sums, Math.sign);
  }

  all(): Map<number, Definition> {
    return new Map([...this.found.keys()].map((variable) => [variable, this.definitionOf(variable) as Definition]));
  }

  /** Aggregation: an equation of two variables, or a short one with two continuous variables, eliminates one of them. */
  addAggregations(): void {
    const { isSquared } = this;
    const { rows, isBinary } = this.problem;
    // The variable on which fewer definitions depend is eliminated, which keeps chains of definitions short.
    const dependants = new Int32Array(variableCount(this.problem));
    for (const row of this.unusedEquations()) {
      if (rows.start[row + 1] - rows.start[row] > LONGEST_AGGREGATION) continue;
      const equation = this.equationOf(row);
      const variables = [...equation.parts.keys()];
      const continuous = variables.filter((variable) => !isBinary[variable]);
      const pair = variables.length === 2 ? variables : continuous;
      if (pair.length !== 2 || variables.length > LONGEST_AGGREGATION) continue;
      // A binary that entered a product could hide that the continuous part is convex.
      const isEliminable = (variable: number): boolean => {
        if (isBinary[variable]) return continuous.length === 0 && isCopyOrComplement(equation);
        if (variables.length === 2 && continuous.length === 2) return true;
        return !this.hasProducts[variable] && (!isSquared[variable] || isConvex(this.problem));
      };
      const [chosen] = pair
        .filter((variable) => isEliminable(variable) && this.isPivot(variable, equation))
        .sort((a, b) => dependants[a] - dependants[b] || this.rowCounts[a] - this.rowCounts[b]);
      if (chosen === undefined) continue;
      const other = pair[0] + pair[1] - chosen;
      dependants[other] += dependants[chosen] + 1;
      isSquared[other] |= isSquared[chosen];
      this.hasProducts[other] |= this.hasProducts[chosen];
      this.rowCounts[other] += this.rowCounts[chosen] - 2;
      this.define(chosen, row, equation);
    }
  }

  /** Eliminates linear column singletons, such as totals and slacks. Their bounds become the sides of their rows. */
  addColumnSingletons(): void {
    const { rows, isBinary } = this.problem;
    const isSingleton = (variable: number): boolean =>
      !isBinary[variable] && this.rowCounts[variable] === 1 && !this.isSquared[variable] && !this.hasProducts[variable];
    for (const row of this.unusedEquations()) {
      if (!membersOf(rows, row).some(isSingleton)) continue;
      const equation = this.equationOf(row);
      const singleton = [...equation.parts.keys()].find((each) => isSingleton(each) && this.isPivot(each, equation));
      if (singleton !== undefined) this.define(singleton, row, equation);
    }
  }

  /** Eliminates squared column singletons, such as the residuals of a regression. */
  addResiduals(): void {
    const { isBinary, diagonal } = this.problem;
    for (const row of this.unusedEquations()) {
      const equation = this.equationOf(row);
      const variables = [...equation.parts.keys()];
      const residual = variables.find(
        (each) =>
          diagonal[each] > 0 && this.rowCounts[each] === 1 && !this.hasProducts[each] && this.isPivot(each, equation),
      );
      if (residual !== undefined && !variables.some((each) => isBinary[each])) this.define(residual, row, equation);
    }
  }

  /** Eliminates each continuous variable that an equation sets to a weighted sum of binaries. */
  addSums(): void {
    const { isBinary } = this.problem;
    for (const row of this.unusedEquations()) {
      const equation = this.equationOf(row);
      const continuous = [...equation.parts.keys()].filter((variable) => !isBinary[variable]);
      if (continuous.length === 1 && this.isPivot(continuous[0], equation)) this.define(continuous[0], row, equation);
    }
  }

  private unusedEquations(): number[] {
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

  /** The row as an expression that must be zero, with the eliminated variables substituted. */
  private equationOf(row: number): Expression {
    const { start, index, value, lower } = this.problem.rows;
    const sum: Expression = { constant: -lower[row], parts: new Map() };
    for (let entry = start[row]; entry < start[row + 1]; entry++) this.addTo(sum, index[entry], value[entry]);
    return sum;
  }

  /** The variable's definition, after substituting the variables that were eliminated since it was made. */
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

/** Whether an equation of two binaries says a = b or a = 1 − b. */
function isCopyOrComplement({ constant, parts }: Expression): boolean {
  const [one, other] = parts.values();
  return constant === 0 ? one === -other : one === other && one === -constant;
}
