import { dot, objectiveAt, objectiveTermsAt } from '../evaluate.js';
import { variableCount, type Problem } from '../problem.js';
import { bitsOf, expansionOf, isGeneralInteger } from './bits.js';

// Goes between the variables that the solvers see and the author's own.

/** As a share of an objective's terms. */
const ROUNDING = 1e-14;

/** The problem with its general integers, if they were encoded. No solver may be given it. */
export function sourceOf(problem: Problem): Problem {
  return problem.encoding?.kind === 'integers' ? problem.encoding.source : problem;
}

export function ownNames(problem: Problem): readonly string[] {
  const { encoding, variableNames } = problem;
  return encoding?.kind === 'products'
    ? variableNames.slice(0, -encoding.first.length)
    : sourceOf(problem).variableNames;
}

export function ownValues({ encoding }: Problem, x: Float64Array): Float64Array {
  if (!encoding) return x;
  if (encoding.kind === 'spins') return x.map((value) => 2 * value - 1);
  if (encoding.kind === 'products') return x.subarray(0, -encoding.first.length);
  const { offset, start, weight } = expansionOf(encoding);
  return offset.map((least, k) => least + dot(weight.subarray(start[k], start[k + 1]), x.subarray(start[k])));
}

/**
 * The problem and the point at which an objective is best valued. Near 0, an integer that is counted up from −30,000
 * has bits whose terms cancel, and so round far more than the author's own. A problem that was derived from an encoded
 * one may have another objective than the source, and then stands for itself.
 */
export function mostExactPoint(problem: Problem, x: Float64Array): [Problem, Float64Array] {
  const { encoding } = problem;
  if (encoding?.kind !== 'integers' || !expansionOf(encoding).offset.some((least) => least < 0)) return [problem, x];
  const values = ownValues(problem, x);
  const difference = Math.abs(objectiveAt(encoding.source, values) - objectiveAt(problem, x));
  return difference <= ROUNDING * objectiveTermsAt(problem, x) ? [encoding.source, values] : [problem, x];
}

/** The inverse of `ownValues`, also for values that are infeasible. */
export function pointOf(problem: Problem, values: Float64Array): Float64Array {
  const { encoding } = problem;
  if (!encoding) return values;
  if (encoding.kind === 'spins') return values.map((value) => (value + 1) / 2);
  const x = new Float64Array(variableCount(problem));
  if (encoding.kind === 'products') {
    x.set(values);
    encoding.first.forEach((one, k) => {
      x[values.length + k] = values[one] * values[encoding.second[k]];
    });
    return x;
  }
  const { offset, start, weight } = expansionOf(encoding);
  values.forEach((value, k) => {
    if (!isGeneralInteger(encoding.source, k)) x[start[k]] = value;
    else x.set(bitsOf(value - offset[k], weight.subarray(start[k], start[k + 1])), start[k]);
  });
  return x;
}

/** A mark on each of the author's variables, carried over to those that stand for it. A product needs both of its factors'. */
export function marksOf(problem: Problem, marks: Uint8Array): Uint8Array {
  const { encoding } = problem;
  if (encoding?.kind === 'products') return Uint8Array.from(pointOf(problem, Float64Array.from(marks)));
  if (encoding?.kind !== 'integers') return marks;
  const { start } = expansionOf(encoding);
  const spread = new Uint8Array(variableCount(problem));
  marks.forEach((mark, k) => spread.fill(mark, start[k], start[k + 1]));
  return spread;
}

/** The variables that are the author's own, and no bits or products. */
export function ownVariables(problem: Problem): number[] {
  const own = new Set(ownNames(problem));
  return [...problem.variableNames.keys()].filter((variable) => own.has(problem.variableNames[variable]));
}
