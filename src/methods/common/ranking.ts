import { binariesOf, type Problem } from '../../problem/problem.js';
import { Domains } from '../../problem/rows/propagation.js';
import type { Fixings } from '../../problem/restrict.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';

/** A guess at each binary, surest first. */
export type Ranking = readonly (readonly [variable: number, value: number])[];

/** Values this near in their distance from an integer count as equally integral. */
const FRACTIONALITY_STEP = 1e-6;

/** Least fractional first. Among equals, first those that would cost most to move. */
export function rankByIntegrality(problem: Problem, { x, reducedCosts }: RelaxedPoint): Ranking {
  const fractionality = x.map((value) => Math.round(Math.abs(value - Math.round(value)) / FRACTIONALITY_STEP));
  const costToMove = reducedCosts.map((cost, variable) => (x[variable] < 0.5 ? cost : -cost));
  return binariesOf(problem)
    .sort((a, b) => fractionality[a] - fractionality[b] || costToMove[b] - costToMove[a])
    .map((variable) => [variable, x[variable] < 0.5 ? 0 : 1]);
}

/** Most confident first. Logits still tell apart what probabilities round to 0 or 1. */
export function rankByConfidence(problem: Problem, logits: Float32Array): Ranking {
  return binariesOf(problem)
    .sort((a, b) => Math.abs(logits[b]) - Math.abs(logits[a]))
    .map((variable) => [variable, logits[variable] > 0 ? 1 : 0]);
}

export function shareOf(ranking: Ranking, ratio: number): number {
  return Math.floor(ratio * ranking.length + 1e-9);
}

export function fixSurest(ranking: Ranking, fixRatio: number): Fixings {
  return new Map(ranking.slice(0, shareOf(ranking, fixRatio)));
}

/** Passes over each guess that the rows rule out, given those before it. */
export function consistentGuesses(problem: Problem, guesses: Ranking): Ranking {
  const domains = new Domains(problem);
  return domains.isConsistent ? guesses.filter(([variable, value]) => domains.tryToFix(variable, value)) : [];
}
