import type { Solver } from '../solvers/solver.js';
import type { Baseline, LearnedSettings } from './method.js';
import { overBits } from './over-bits.js';
import { METHODS } from './registry.js';
import type { ResolvedSettings } from './settings.js';

/** What a method works with besides its options. A learned one needs the predictor. */
export type MethodParts = Pick<LearnedSettings, 'solver'> & Partial<Pick<LearnedSettings, 'predictor' | 'relaxation'>>;

/** Loads a method, off the clock. The command, the library and the stages call a method only through what this gives. */
export async function loadMethod({ method, numbers }: ResolvedSettings, parts: MethodParts): Promise<Solver['solve']> {
  const entry = METHODS[method];
  // The registry's types check each method against its line, but cannot follow a name that is chosen at run time.
  const solve = (await entry.load()).solve as Baseline<never>;
  const run = entry.takesIntegers ? solve : overBits(solve);
  return (problem, request) => run(problem, { ...numbers, ...parts }, request);
}
