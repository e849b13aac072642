import type { Budget } from '../base/budget.js';
import { gradientAt } from '../problem/evaluate.js';
import { centreOf, type Problem } from '../problem/problem.js';
import { withinReach } from '../solvers/continuous/minimise.js';
import { LinearProgram } from '../solvers/highs/linear-program.js';
import { dive } from './common/diving.js';
import { fixSurest, rankByIntegrality, type Ranking } from './common/ranking.js';
import type { Baseline } from './method.js';

/** Dives as a learned method does, with each variable's summed coefficients in place of a model. */
export const solve: Baseline = async (problem, { solver, fixRatio }, request) => {
  const ranking = await rankByDegree(problem, request.budget);
  return dive(problem, fixSurest(ranking, fixRatio), solver, request);
};

/**
 * Ranks by summed coefficients: a variable's cost and half of each of its products. One LP over the rows says where to
 * cut the ranking. Under Σx = K that takes the top K, and is surest of those farthest from the cut.
 */
export async function rankByDegree(problem: Problem, budget: Budget): Promise<Ranking> {
  if (!problem.isBinary.includes(1)) return [];
  const degrees = gradientAt(problem, centreOf(problem));
  const cut = await LinearProgram.over(withinReach(problem), (program) => program.minimise(degrees, budget));
  return typeof cut === 'string' ? [] : rankByIntegrality(problem, cut);
}
