import type { Baseline } from './method.js';

/** The solver, on the whole problem. */
export const solve: Baseline = (problem, { solver }, request) => solver.solve(problem, request);
