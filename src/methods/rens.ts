import type { Baseline } from './method.js';
import { overBits } from './over-bits.js';
import { solve as solveByOurs } from './rens-qp.js';

/** The solver's own, where it has one, and otherwise ours. */
export const solve: Baseline = (problem, settings, request) =>
  settings.solver.own?.rens?.solve(problem, request) ?? overBits(solveByOurs)(problem, settings, request);
