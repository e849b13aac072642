import { variableCount, type Problem } from './problem.js';

// Converts between a problem's variables and its author's, where the file had spins or products in rows.

export function ownNames({ encoding, variableNames }: Problem): readonly string[] {
  return encoding?.kind === 'products' ? variableNames.slice(0, -encoding.first.length) : variableNames;
}

export function ownValues({ encoding }: Problem, x: Float64Array): Float64Array {
  if (encoding?.kind === 'spins') return x.map((value) => 2 * value - 1);
  return encoding?.kind === 'products' ? x.subarray(0, -encoding.first.length) : x;
}

/** The inverse of `ownValues`, also for values that are infeasible. */
export function pointOf(problem: Problem, values: Float64Array): Float64Array {
  const { encoding } = problem;
  if (encoding?.kind === 'spins') return values.map((value) => (value + 1) / 2);
  if (encoding?.kind !== 'products') return values;
  const x = new Float64Array(variableCount(problem));
  x.set(values);
  encoding.first.forEach((one, k) => {
    x[values.length + k] = values[one] * values[encoding.second[k]];
  });
  return x;
}
