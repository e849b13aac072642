import type { Problem } from '../problem/problem.js';
import { Domains } from '../problem/rows/propagation.js';
import type { Fixings } from '../problem/restrict.js';
import { neighboursOf } from '../problem/algebra/sparse.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';
import { diveOnRelaxation } from './common/diving.js';
import { rankByIntegrality } from './common/ranking.js';
import type { Baseline } from './method.js';
import { overBits } from './over-bits.js';

/** The solver's own, where it has one, and otherwise ours. */
export const solve: Baseline = (problem, settings, request) =>
  settings.solver.own?.undercover?.solve(problem, request) ?? overBits(solveByOurs)(problem, settings, request);

const solveByOurs: Baseline = (problem, settings, request) =>
  diveOnRelaxation(problem, settings, request, (point) => undercoverFixings(problem, point));

/**
 * Undercover (Berthold and Gleixner 2014): fix a vertex cover of the products near the relaxation, which leaves a MILP.
 * Each fixing is propagated, and a binary takes its other value where the rows rule the first out.
 */
function undercoverFixings(problem: Problem, point: RelaxedPoint): Fixings {
  const cover = coverOf(problem);
  const domains = new Domains(problem);
  const continuous = [...cover]
    .filter((variable) => !problem.isBinary[variable])
    .map((variable) => [variable, point.x[variable]]);
  const fixings = new Map<number, number>();
  for (const [variable, wanted] of [...rankByIntegrality(problem, point), ...continuous]) {
    if (!cover.has(variable)) continue;
    const lower = domains.lower[variable];
    const upper = domains.upper[variable];
    const values = [Math.min(upper, Math.max(lower, wanted)), lower, upper].filter(Number.isFinite);
    fixings.set(variable, values.find((value) => domains.tryToFix(variable, value)) ?? wanted);
  }
  return fixings;
}

/** All but an independent set that is grown from the variables with fewest products. A binary's square is linear. */
export function coverOf(problem: Problem): Set<number> {
  const { start, index } = neighboursOf(problem);
  const variables = [...problem.linear.keys()];
  const cover = new Set(variables.filter((k) => !problem.isBinary[k] && problem.diagonal[k] !== 0));
  const productsOf = (variable: number): number => start[variable + 1] - start[variable];
  for (const variable of variables.sort((a, b) => productsOf(a) - productsOf(b))) {
    if (cover.has(variable)) continue;
    for (const other of index.subarray(start[variable], start[variable + 1])) cover.add(other);
  }
  return cover;
}
