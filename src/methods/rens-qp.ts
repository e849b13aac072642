import { FEASIBILITY_TOLERANCE } from '../problem/feasibility.js';
import { binariesOf, type Problem } from '../problem/problem.js';
import type { Fixings } from '../problem/restrict.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';
import { diveOnRelaxation } from './common/diving.js';
import type { Baseline } from './method.js';

/** Our RENS, with any solver. It relaxes the quadratic problem itself, where SCIP's relaxes its linearisation. */
export const solve: Baseline = (problem, settings, request) =>
  diveOnRelaxation(problem, settings, request, (point) => rensFixings(problem, point));

/** RENS (Berthold 2014): fix what the relaxation leaves integral, so that the subproblem holds all its roundings. */
function rensFixings(problem: Problem, { x }: RelaxedPoint): Fixings {
  const integral = binariesOf(problem).filter(
    (variable) => Math.abs(x[variable] - Math.round(x[variable])) <= FEASIBILITY_TOLERANCE,
  );
  return new Map(integral.map((variable) => [variable, x[variable] < 0.5 ? 0 : 1]));
}
