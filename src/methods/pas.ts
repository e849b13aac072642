import { joined } from '../base/joined.js';
import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { Fixings } from '../problem/restrict.js';
import type { Solver, SolveRequest } from '../solvers/solver.js';
import { withoutProofs } from './common/diving.js';
import { predictLogits } from './common/prediction.js';
import { fixSurest, rankByConfidence } from './common/ranking.js';
import type { LearnedMethod } from './method.js';

export const solve: LearnedMethod<'radius'> = async (problem, settings, request) => {
  const { solver, fixRatio, radius } = settings;
  const logits = await predictLogits(problem, settings, request.budget);
  const guesses = fixSurest(rankByConfidence(problem, logits), fixRatio);
  return searchNear(problem, guesses, Math.round(radius * guesses.size), solver, request);
};

/** Predict-and-Search (Han et al. 2023): solves the whole problem, with at most `radius` of the guesses overturned. */
export async function searchNear(
  problem: Problem,
  guesses: Fixings,
  radius: number,
  solver: Solver,
  request: SolveRequest,
): Promise<Outcome> {
  if (radius >= guesses.size) return solver.solve(problem, request);
  return withoutProofs(await solver.solve(withTrustRegion(problem, guesses, radius), request));
}

/** Adds Σ x over the guessed zeros + Σ (1 − x) over the guessed ones ≤ radius. */
function withTrustRegion(problem: Problem, guesses: Fixings, radius: number): Problem {
  const { start, index, value, names, lower, upper } = problem.rows;
  const variables = [...guesses.keys()].sort((a, b) => a - b);
  const signs = variables.map((variable) => (guesses.get(variable) === 1 ? -1 : 1));
  const ones = signs.filter((sign) => sign < 0).length;
  const rows = {
    start: joined(start, [index.length + variables.length]),
    index: joined(index, variables),
    value: joined(value, signs),
    names: [...names, 'trust_region'],
    lower: joined(lower, [-Infinity]),
    upper: joined(upper, [radius - ones]),
  };
  return { ...problem, rows };
}
