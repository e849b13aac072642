import { FEASIBILITY_TOLERANCE } from '../problem/feasibility.js';
import { binariesOf } from '../problem/problem.js';
import { diveOnRelaxation } from './common/diving.js';
import type { Baseline } from './method.js';

/**
 * RENS (Berthold 2014) with any solver: fixes what the relaxation leaves integral, so that the subproblem holds all its
 * roundings. It relaxes the quadratic problem itself, where SCIP's relaxes its linearisation.
 */
export const solve: Baseline = (problem, settings, request) =>
  diveOnRelaxation(problem, settings, request, ({ x }) => {
    const integral = binariesOf(problem).filter((k) => Math.abs(x[k] - Math.round(x[k])) <= FEASIBILITY_TOLERANCE);
    return new Map(integral.map((k) => [k, x[k] < 0.5 ? 0 : 1]));
  });
