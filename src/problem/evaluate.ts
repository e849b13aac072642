import { rowCount, variableCount, type Problem } from './problem.js';

/** A bound or row may be missed by this much, times its size where that exceeds 1: the rule that SCIP uses. */
export const FEASIBILITY_TOLERANCE = 1e-6;

export interface Violation {
  readonly kind: 'bound' | 'integrality' | 'row';
  readonly name: string;
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

export function objectiveAt(problem: Problem, x: Float64Array): number {
  return problem.constant + dot(problem.linear, x) + quadraticPartAt(problem, x);
}

export function quadraticPartAt({ diagonal, terms }: Problem, x: Float64Array): number {
  const { first, second, coefficient } = terms;
  let sum = 0;
  for (let variable = 0; variable < x.length; variable++) sum += diagonal[variable] * x[variable] * x[variable];
  for (let term = 0; term < first.length;) {
    const variable = first[term];
    const end = endOfRun(first, term);
    if (x[variable] !== 0) {
      let partners = 0;
      for (; term < end; term++) partners += coefficient[term] * x[second[term]];
      sum += x[variable] * partners;
    }
    term = end;
  }
  return sum;
}

/** Where the sorted values next differ from that at `from`. It gallops, so the terms of a zero cost almost nothing. */
export function endOfRun(sorted: Int32Array, from: number): number {
  let last = from;
  let step = 1;
  while (last + step < sorted.length && sorted[last + step] === sorted[from]) {
    last += step;
    step *= 2;
  }
  for (; step > 0; step >>= 1) if (last + step < sorted.length && sorted[last + step] === sorted[from]) last += step;
  return last + 1;
}

export function gradientAt({ linear, diagonal, terms }: Problem, x: Float64Array): Float64Array {
  const { first, second, coefficient } = terms;
  const gradient = linear.map((cost, variable) => cost + 2 * diagonal[variable] * x[variable]);
  for (let term = 0; term < first.length; term++) {
    gradient[first[term]] += coefficient[term] * x[second[term]];
    gradient[second[term]] += coefficient[term] * x[first[term]];
  }
  return gradient;
}

export function activityAt({ rows }: Problem, row: number, x: Float64Array): number {
  let sum = 0;
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    sum += rows.value[entry] * x[rows.index[entry]];
  }
  return sum;
}

export function* violationsAt(problem: Problem, x: Float64Array): Generator<Violation> {
  for (let variable = 0; variable < variableCount(problem); variable++) {
    const value = x[variable];
    const lower = problem.lower[variable];
    const upper = problem.upper[variable];
    const name = problem.variableNames[variable];
    if (!isWithin(value, lower, upper)) yield { kind: 'bound', name, value, lower, upper };
    else if (problem.isBinary[variable] && Math.abs(value - Math.round(value)) > FEASIBILITY_TOLERANCE) {
      yield { kind: 'integrality', name, value, lower, upper };
    }
  }
  for (let row = 0; row < rowCount(problem); row++) {
    const value = activityAt(problem, row, x);
    const lower = problem.rows.lower[row];
    const upper = problem.rows.upper[row];
    if (!isWithin(value, lower, upper)) yield { kind: 'row', name: problem.rows.names[row], value, lower, upper };
  }
}

export function isFeasible(problem: Problem, x: Float64Array): boolean {
  return violationsAt(problem, x).next().done === true;
}

export function isWithin(value: number, lower: number, upper: number): boolean {
  const slack = FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(value));
  return Number.isFinite(value) && value >= lower - slack && value <= upper + slack;
}

export function dot(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < one.length; k++) sum += one[k] * other[k];
  return sum;
}
