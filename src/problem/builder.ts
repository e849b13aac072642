import { Entries } from './entries.js';
import { inSense, type Problem, type Sense } from './problem.js';
import { linesOfEntries } from './sparse.js';

export interface VariableDraft {
  name: string;
  isBinary: boolean;
  lower: number;
  upper: number;
}

export interface RowDraft {
  name: string;
  lower: number;
  upper: number;
}

/** Collects a problem in any order and in its author's sense. Repeated entries add up. */
export class ProblemBuilder {
  sense: Sense = 'min';
  constant = 0;
  readonly variables: VariableDraft[] = [];
  readonly rows: RowDraft[] = [];
  private readonly linear: number[] = [];
  private readonly diagonal: number[] = [];
  private readonly products = new Entries();
  private readonly coefficients = new Entries();

  addBinary(name: string): number {
    return this.addVariable({ name, isBinary: true, lower: 0, upper: 1 });
  }

  addContinuous(name: string, lower: number, upper: number): number {
    return this.addVariable({ name, isBinary: false, lower, upper });
  }

  addVariable(variable: VariableDraft): number {
    this.linear.push(0);
    this.diagonal.push(0);
    return this.variables.push(variable) - 1;
  }

  addLinear(variable: number, coefficient: number): void {
    this.linear[variable] += coefficient;
  }

  addProduct(one: number, other: number, coefficient: number): void {
    if (one === other) this.diagonal[one] += coefficient;
    else this.products.add(Math.min(one, other), Math.max(one, other), coefficient);
  }

  addRow(row: RowDraft, entries: Iterable<readonly [variable: number, coefficient: number]> = []): number {
    const index = this.rows.push(row) - 1;
    for (const [variable, coefficient] of entries) this.addCoefficient(index, variable, coefficient);
    return index;
  }

  addCoefficient(row: number, variable: number, coefficient: number): void {
    this.coefficients.add(row, variable, coefficient);
  }

  build(): Problem {
    const { variables, rows, sense } = this;
    const minimised = (value: number): number => inSense(sense, value);
    const products = this.products.merge(variables.length, variables.length);
    if (sense === 'max') for (let term = 0; term < products.value.length; term++) products.value[term] *= -1;
    return {
      sense,
      variableNames: variables.map(({ name }) => name),
      isBinary: Uint8Array.from(variables, ({ isBinary }) => Number(isBinary)),
      lower: Float64Array.from(variables, ({ lower }) => lower + 0),
      upper: Float64Array.from(variables, ({ upper }) => upper + 0),
      constant: minimised(this.constant),
      linear: Float64Array.from(this.linear, minimised),
      diagonal: Float64Array.from(this.diagonal, minimised),
      terms: { first: linesOfEntries(products), second: products.index, coefficient: products.value },
      rows: {
        ...this.coefficients.merge(rows.length, variables.length),
        names: rows.map(({ name }) => name),
        lower: Float64Array.from(rows, ({ lower }) => lower + 0),
        upper: Float64Array.from(rows, ({ upper }) => upper + 0),
      },
    };
  }
}

/** A builder that holds the variables and rows of `problem`, and no objective yet. */
export function builderOnRegionOf({ variableNames, isBinary, lower, upper, rows }: Problem): ProblemBuilder {
  const builder = new ProblemBuilder();
  variableNames.forEach((name, variable) => {
    builder.addVariable({ name, isBinary: isBinary[variable] === 1, lower: lower[variable], upper: upper[variable] });
  });
  rows.names.forEach((name, row) => {
    builder.addRow({ name, lower: rows.lower[row], upper: rows.upper[row] });
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      builder.addCoefficient(row, rows.index[entry], rows.value[entry]);
    }
  });
  return builder;
}
