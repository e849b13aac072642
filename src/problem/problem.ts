/**
 * Minimise constant + linear·x + Σ diagonal_i x_i² + Σ terms, within bounds and rows.
 * A problem that its author maximises is held negated; `sense` turns objectives back for them.
 */
export interface Problem {
  readonly sense: Sense;
  readonly variableNames: readonly string[];
  readonly isBinary: Uint8Array;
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

/** How the variables stand for those of the author, where that has others than binary and continuous ones. */
export type Encoding = IntegerEncoding | SpinEncoding | ProductEncoding;

/** Each general integer is its least value plus a weighted sum of binaries. */
export interface IntegerEncoding {
  readonly kind: 'integers';
  /** The problem before that. Its `isBinary` marks every integer, whatever its bounds. */
  readonly source: Problem;
  /** The ranges that are encoded: the source's bounds, or closer ones that its rows imply. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Each binary x stands for the spin 2x − 1. */
export interface SpinEncoding {
  readonly kind: 'spins';
}

/** The last binaries each stand for a product of two others, which a row of the author's had. */
export interface ProductEncoding {
  readonly kind: 'products';
  readonly first: Int32Array;
  readonly second: Int32Array;
}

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

export function binariesOf(problem: Problem): number[] {
  const binaries: number[] = [];
  for (let variable = 0; variable < problem.isBinary.length; variable++)
    if (problem.isBinary[variable]) binaries.push(variable);
  return binaries;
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
