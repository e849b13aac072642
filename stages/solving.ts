import { choice, integer } from '../src/runner/options.js';
import { SOLVER_NAMES } from '../src/solvers/names.js';
import { limitOptions } from './limits.js';

/** The options of every stage that calls a solver. */
export const solverOptions = {
  solver: choice(SOLVER_NAMES, 'search'),
  ...limitOptions,
  seed: integer({ default: 0, minimum: 0 }),
};
