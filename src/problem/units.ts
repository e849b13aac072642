import { remembered } from '../base/remembered.js';
import { isPureBinary, rowCount, variableCount, type Problem } from './problem.js';
import { sizesOf } from './sizes.js';

/** Sizes that are typical of a problem. Multiplying a row or a continuous column changes its own size alone, in step. */
export interface Units {
  /** 1 for a binary. */
  readonly variables: Float64Array;
  /** A row's largest continuous term at those sizes, or in a row of binaries its smallest coefficient. */
  readonly rows: Float64Array;
}

const inherited = new WeakMap<Problem, () => Float64Array>();

export const unitsOf = remembered((problem: Problem): Units => {
  const variables = isPureBinary(problem)
    ? new Float64Array(variableCount(problem)).fill(1)
    : (inherited.get(problem)?.() ?? sizesOf(problem));
  const rows = new Float64Array(rowCount(problem));
  for (let row = 0; row < rows.length; row++) rows[row] = rowUnit(problem, variables, row);
  return { variables, rows };
});

/** Gives `problem` the units of the one that it was made from, which spares finding them again. */
export function withUnitsOf(
  source: Problem,
  problem: Problem,
  project: (units: Float64Array) => Float64Array = (units) => units,
): Problem {
  if (problem !== source) inherited.set(problem, () => project(unitsOf(source).variables));
  return problem;
}

/** The nearest one. Multiplying by it rounds nothing. */
export function powerOfTwo(value: number): number {
  return value === 1 ? 1 : 2 ** Math.round(Math.log2(value));
}

function rowUnit({ rows, isBinary }: Problem, sizes: Float64Array, row: number): number {
  let continuous = 0;
  let binary = Infinity;
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    const term = Math.abs(rows.value[entry]) * sizes[rows.index[entry]];
    if (isBinary[rows.index[entry]]) binary = Math.min(binary, term);
    else continuous = Math.max(continuous, term);
  }
  if (continuous > 0) return continuous;
  return binary < Infinity ? binary : Math.min(Math.abs(rows.lower[row]) || 1, Math.abs(rows.upper[row]) || 1, 1);
}
