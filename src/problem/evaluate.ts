import type { Problem, Terms } from './problem.js';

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

/** Where the sorted values next differ from that at `from`, by a galloping search, so that skipping a run is cheap. */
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
  const ownSlopes = linear.map((cost, variable) => cost + 2 * diagonal[variable] * x[variable]);
  return productSlopesAt(terms, x, ownSlopes);
}

/** The gradient of the products alone, added to `sums`. */
export function productSlopesAt(
  { first, second, coefficient }: Terms,
  x: Float64Array,
  sums: Float64Array = new Float64Array(x.length),
): Float64Array {
  for (let term = 0; term < first.length; term++) {
    sums[first[term]] += coefficient[term] * x[second[term]];
    sums[second[term]] += coefficient[term] * x[first[term]];
  }
  return sums;
}

/** For each variable, the terms of its slope added up unsigned, which says how much of that may be rounding. */
export function unsignedGradientAt({ linear, diagonal, terms }: Problem, x: Float64Array): Float64Array {
  const { first, second, coefficient } = terms;
  const sums = linear.map((cost, variable) => Math.abs(cost) + Math.abs(2 * diagonal[variable] * x[variable]));
  for (let term = 0; term < first.length; term++) {
    sums[first[term]] += Math.abs(coefficient[term] * x[second[term]]);
    sums[second[term]] += Math.abs(coefficient[term] * x[first[term]]);
  }
  return sums;
}

/** The objective's terms added up unsigned, with each product counted twice. It bounds the rounding of the objective. */
export function objectiveTermsAt(problem: Problem, x: Float64Array): number {
  return Math.abs(problem.constant) + dot(unsignedGradientAt(problem, x), x.map(Math.abs));
}

export function activityAt({ rows }: Problem, row: number, x: Float64Array): number {
  let sum = 0;
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    sum += rows.value[entry] * x[rows.index[entry]];
  }
  return sum;
}

export function activitiesAt(problem: Problem, x: Float64Array): Float64Array {
  return problem.rows.lower.map((_, row) => activityAt(problem, row, x));
}

export function dot(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < one.length; k++) sum += one[k] * other[k];
  return sum;
}
