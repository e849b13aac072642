import { adviceOnHeap, heapRoom, OutOfMemory } from '../base/memory.js';
import { Entries } from './algebra/entries.js';
import { inSense, type Problem, type Sense } from './problem.js';

export interface VariableDraft {
  name: string;
  isBinary: boolean;
  /** Whether it is an integer that is no binary. */
  isInteger?: boolean;
  lower: number;
  upper: number;
}

export interface RowDraft {
  name: string;
  lower: number;
  upper: number;
}

/** A bound that misses a whole number by no more than this is taken for that number. */
const BOUND_ROUNDING = 1e-9;

/** Of the heap, with a reader's table of names. So many are added before the room is first looked at. */
const BYTES_PER_VARIABLE_OR_ROW = 330;
const UNCHECKED = 10_000;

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
  private room: number | undefined;

  addBinary(name: string): number {
    return this.addVariable({ name, isBinary: true, lower: 0, upper: 1 });
  }

  addContinuous(name: string, lower: number, upper: number): number {
    return this.addVariable({ name, isBinary: false, lower, upper });
  }

  addVariable(variable: VariableDraft): number {
    this.assertRoom();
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
    this.assertRoom();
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
    const isInteger = Uint8Array.from(variables, (variable) => Number(variable.isInteger ?? 0));
    const terms = this.products.asTerms(variables.length);
    if (sense === 'max') for (let term = 0; term < terms.first.length; term++) terms.coefficient[term] *= -1;
    return {
      sense,
      variableNames: variables.map(({ name }) => name),
      isBinary: Uint8Array.from(variables, ({ isBinary }) => Number(isBinary)),
      ...(isInteger.includes(1) && { isInteger }),
      lower: Float64Array.from(variables, ({ lower }) => lower + 0),
      upper: Float64Array.from(variables, ({ upper }) => upper + 0),
      constant: minimised(this.constant),
      linear: Float64Array.from(this.linear, minimised),
      diagonal: Float64Array.from(this.diagonal, minimised),
      terms,
      rows: {
        ...this.coefficients.merge(rows.length, variables.length),
        names: rows.map(({ name }) => name),
        lower: Float64Array.from(rows, ({ lower }) => lower + 0),
        upper: Float64Array.from(rows, ({ upper }) => upper + 0),
      },
    };
  }

  private assertRoom(): void {
    const count = this.variables.length + this.rows.length - UNCHECKED;
    if (count < 0) return;
    this.room ??= heapRoom();
    if (count * BYTES_PER_VARIABLE_OR_ROW > this.room) throw new OutOfMemory(`the problem is ${adviceOnHeap()}`);
  }
}

/** Makes a variable a binary or an integer, as its bounds say. Call it once they are known. */
export function makeDiscrete(variable: VariableDraft): void {
  const lower = Math.ceil(variable.lower - BOUND_ROUNDING);
  const upper = Math.floor(variable.upper + BOUND_ROUNDING);
  const isBinary = lower >= 0 && upper <= 1;
  Object.assign(variable, { isBinary, isInteger: !isBinary, lower, upper });
}

export function variableDraftOf(problem: Problem, k: number): VariableDraft {
  const { variableNames, isBinary, isInteger, lower, upper } = problem;
  const kind = { isBinary: isBinary[k] === 1, isInteger: isInteger?.[k] === 1 };
  return { name: variableNames[k], ...kind, lower: lower[k], upper: upper[k] };
}

/** A builder that holds the variables and rows of `problem`, and no objective yet. */
export function builderOnRegionOf(problem: Problem): ProblemBuilder {
  const { variableNames, rows } = problem;
  const builder = new ProblemBuilder();
  variableNames.forEach((_, variable) => builder.addVariable(variableDraftOf(problem, variable)));
  rows.names.forEach((name, row) => {
    builder.addRow({ name, lower: rows.lower[row], upper: rows.upper[row] });
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      builder.addCoefficient(row, rows.index[entry], rows.value[entry]);
    }
  });
  return builder;
}
