import { remembered } from '../base/remembered.js';

/**
 * Minimise constant + linear·x + Σ diagonal_i x_i² + Σ terms, within bounds and rows.
 * A problem that its author maximises is held negated; `sense` turns objectives back for them.
 */
export interface Problem {
  readonly sense: Sense;
  readonly variableNames: readonly string[];
  readonly isBinary: Uint8Array;
  /** Marks the integers that are no binaries, whose bounds are whole or infinite. It may be absent if there are none. */
  readonly isInteger?: Uint8Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly constant: number;
  readonly linear: Float64Array;
  readonly diagonal: Float64Array;
  readonly terms: Terms;
  readonly rows: Rows;
  readonly standIns?: readonly StandIn[];
  readonly encoding?: Encoding;
}

export type VariableKind = 'binary' | 'integer' | 'continuous';

/** How binaries stand for the variables of the author's file, where that has spins or products in rows. */
export type Encoding =
  /** Each binary x stands for the spin 2x − 1. */
  | { readonly kind: 'spins' }
  /** The last binaries each stand for a product of two others, which a row of the author's had. */
  | { readonly kind: 'products'; readonly first: Int32Array; readonly second: Int32Array };

/** A variable of the author's file that only stood for a part of the objective, and was taken out. */
export interface StandIn {
  readonly name: string;
  /** Its value is constant + linear·x + quadraticShare · (the objective's quadratic part). */
  readonly constant: number;
  readonly linear: Float64Array;
  readonly quadraticShare: number;
}

export type Sense = 'min' | 'max';

/** Products coefficient · x_first · x_second: each pair once, first < second, sorted, none zero. */
export interface Terms {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly coefficient: Float64Array;
}

/** Line k holds the entries start[k] to start[k + 1] − 1. */
export interface SparseMatrix {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** lower ≤ Ax ≤ upper, one line of A for each row. */
export interface Rows extends SparseMatrix {
  readonly names: readonly string[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function variableCount(problem: Problem): number {
  return problem.linear.length;
}

export function rowCount(problem: Problem): number {
  return problem.rows.lower.length;
}

/** A measure of its size: its variables, and the entries of its rows and products. */
export function entryCount(problem: Problem): number {
  return variableCount(problem) + problem.rows.index.length + problem.terms.first.length;
}

export function kindOf({ isBinary, isInteger }: Problem, variable: number): VariableKind {
  if (isBinary[variable]) return 'binary';
  return isInteger?.[variable] ? 'integer' : 'continuous';
}

export function binariesOf({ isBinary }: Problem): number[] {
  return markedIn(isBinary);
}

export function integersOf({ isInteger }: Problem): number[] {
  return isInteger ? markedIn(isInteger) : [];
}

export function hasIntegers({ isInteger }: Problem): boolean {
  return isInteger?.includes(1) ?? false;
}

/** Marks the variables that take whole values: the binaries and the integers. */
export function discreteMaskOf(problem: Problem): Uint8Array {
  return problem.isInteger ? unionOfKinds(problem) : problem.isBinary;
}

const unionOfKinds = /* @__PURE__ */ remembered(({ isBinary, isInteger }: Problem) =>
  isBinary.map((flag, k) => flag | (isInteger?.[k] ?? 0)),
);

export function markedIn(mask: Uint8Array): number[] {
  const marked: number[] = [];
  for (let variable = 0; variable < mask.length; variable++) if (mask[variable]) marked.push(variable);
  return marked;
}

/** The kinds of these variables, as the fields of a problem that has only them. */
export function kindsAmong(
  { isBinary, isInteger }: Problem,
  variables: readonly number[],
): Pick<Problem, 'isBinary' | 'isInteger'> {
  const kept = (mask: Uint8Array): Uint8Array => {
    const flags = new Uint8Array(variables.length);
    for (let k = 0; k < flags.length; k++) flags[k] = mask[variables[k]];
    return flags;
  };
  return { isBinary: kept(isBinary), ...(isInteger && { isInteger: kept(isInteger) }) };
}

/** The same problem with all its variables continuous. */
export function relaxationOf(problem: Problem): Problem {
  if (!discreteMaskOf(problem).includes(1)) return problem;
  const { isInteger, ...rest } = problem;
  return { ...rest, isBinary: new Uint8Array(variableCount(problem)) };
}

export function isPureBinary(problem: Problem): boolean {
  return !problem.isBinary.includes(0);
}

/** Each binary's cost, with that of its square. */
export function binaryCosts({ linear, diagonal }: Problem): Float64Array {
  return linear.map((cost, k) => cost + diagonal[k]);
}

/** The same bounds and rows under a linear objective. */
export function withLinearObjective(problem: Problem, linear: Float64Array): Problem {
  const terms = { first: new Int32Array(), second: new Int32Array(), coefficient: new Float64Array() };
  return { ...problem, constant: 0, linear, diagonal: new Float64Array(linear.length), terms };
}

export function withoutObjective(problem: Problem): Problem {
  return withLinearObjective(problem, new Float64Array(variableCount(problem)));
}

/** Converts between the minimised objective and the author's, in either direction. */
export function inSense(sense: Sense, objective: number): number {
  return (sense === 'max' ? -objective : objective) + 0;
}

/** The middle of each variable's range, or the point nearest zero where the range has no end. */
export function centreOf({ lower, upper }: Problem): Float64Array {
  return lower.map((low, variable) => {
    const high = upper[variable];
    return Number.isFinite(high - low) ? (low + high) / 2 : Math.min(high, Math.max(low, 0));
  });
}
