import { remembered } from '../base/remembered.js';
import { discreteMaskOf, variableCount, type Problem } from './problem.js';
import { sizesOf } from './sizes.js';

/** Sizes that are typical of a problem. Multiplying a row or a continuous column changes its own size alone, in step. */
export interface Units {
  /** 1 for a binary or an integer. */
  readonly variables: Float64Array;
  /** A row's largest continuous term at those sizes, or its smallest coefficient if it has no such term. */
  readonly rows: Float64Array;
}

const bits = new DataView(new ArrayBuffer(8));
const inherited = new WeakMap<Problem, () => Float64Array>();

export const unitsOf = remembered((problem: Problem): Units => {
  const variables = !discreteMaskOf(problem).includes(0)
    ? new Float64Array(variableCount(problem)).fill(1)
    : (inherited.get(problem)?.() ?? sizesOf(problem));
  return { variables, rows: problem.rows.lower.map((_, row) => rowUnit(problem, variables, row)) };
});

/** Lets `problem` inherit the units of the one that it was made from, so that they are not estimated again. */
export function withUnitsOf(
  source: Problem,
  problem: Problem,
  project: (units: Float64Array) => Float64Array = (units) => units,
): Problem {
  if (problem !== source) inherited.set(problem, () => project(unitsOf(source).variables));
  return problem;
}

/** The nearest power of two. Multiplying by it rounds nothing. */
export function powerOfTwo(value: number): number {
  // Clearing the mantissa is quicker than a logarithm and a power.
  bits.setFloat64(0, value * Math.SQRT2);
  bits.setUint32(0, bits.getUint32(0) & 0xfff00000);
  bits.setUint32(4, 0);
  return bits.getFloat64(0) || value;
}

function rowUnit(problem: Problem, sizes: Float64Array, row: number): number {
  const { rows } = problem;
  const isDiscrete = discreteMaskOf(problem);
  let continuous = 0;
  let discrete = Infinity;
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    const term = Math.abs(rows.value[entry]) * sizes[rows.index[entry]];
    if (isDiscrete[rows.index[entry]]) discrete = Math.min(discrete, term);
    else continuous = Math.max(continuous, term);
  }
  if (continuous > 0) return continuous;
  return discrete < Infinity ? discrete : Math.min(Math.abs(rows.lower[row]) || 1, Math.abs(rows.upper[row]) || 1, 1);
}
