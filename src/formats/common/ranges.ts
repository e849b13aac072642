import type { Problem } from '../../problem/problem.js';
import { linesOfEntries } from '../../problem/algebra/sparse.js';

/** Solvers take a number of this size for infinity. */
const LARGEST_COEFFICIENT = 1e20;

/** Why the numbers of a problem that was read make no sense, if they do not. Repeated terms can add up to anything. */
export function numberFault(problem: Problem): string | undefined {
  const { variableNames: names, lower, upper, constant, linear, diagonal, terms, rows } = problem;
  const firstTooLarge = (values: Float64Array): number => {
    for (let k = 0; k < values.length; k++) if (!(Math.abs(values[k]) < LARGEST_COEFFICIENT)) return k;
    return -1;
  };
  const places: [Float64Array, (k: number) => string][] = [
    [Float64Array.of(constant), () => "the objective's constant"],
    [linear, (k) => `the cost of ${names[k]}`],
    [diagonal, (k) => `the coefficient of ${names[k]}^2`],
    [terms.coefficient, (k) => `the coefficient of ${names[terms.first[k]]} * ${names[terms.second[k]]}`],
    [rows.value, (k) => `the coefficient of ${names[rows.index[k]]} in the row ${rows.names[linesOfEntries(rows)[k]]}`],
  ];
  for (const [values, describe] of places) {
    const k = firstTooLarge(values);
    if (k >= 0) return `${describe(k)} is too large: the limit is ${LARGEST_COEFFICIENT.toExponential()}`;
  }
  const beyondReach = (lows: Float64Array, highs: Float64Array): number =>
    lows.findIndex((low, k) => !(low < Infinity && highs[k] > -Infinity));
  const variable = beyondReach(lower, upper);
  const row = beyondReach(rows.lower, rows.upper);
  if (variable >= 0) return `the bounds of ${names[variable]} ask for an infinite value`;
  return row >= 0 ? `the sides of the row ${rows.names[row]} ask for an infinite value` : undefined;
}
