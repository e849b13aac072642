import type { Problem } from './problem.js';

/** The most that flipping one binary can change the objective by, or 1 if none can. */
export function largestReach({ linear, diagonal, terms: { first, second, coefficient } }: Problem): number {
  const reach = linear.map((cost, variable) => Math.abs(cost + diagonal[variable]));
  for (let term = 0; term < first.length; term++) {
    reach[first[term]] += Math.abs(coefficient[term]);
    reach[second[term]] += Math.abs(coefficient[term]);
  }
  return reach.reduce((a, b) => Math.max(a, b)) || 1;
}
