import { Budget } from '../../src/base/budget.js';
import { solverChoiceFor } from '../../src/methods/settings.js';
import { isPureBinary, type Problem } from '../../src/problem/problem.js';
import { UnsupportedProblem } from '../../src/problem/unsupported.js';
import { loadSolver, SOLVERS } from '../../src/solvers/registry.js';
import type { Solver } from '../../src/solvers/solver.js';
import { limitsOf } from './limits.js';
import type { SolverOptions } from './solving.js';

/** The first round loads and compiles, and in later ones V8 optimises what proved hot. A quick solve needs many. */
const ROUNDS = { least: 2, most: 30, seconds: 0.1 };
const SECONDS_IN_ALL = 0.3;

const rehearsed = new Set<string>();

/**
 * Rehearses a method off the clock, the first time that this process meets it. Otherwise the first timed task of each
 * worker would pay for loading and compiling the code. Nothing that a rehearsal finds is kept.
 */
export async function warmUp(
  method: string,
  instance: Problem,
  options: SolverOptions,
  attempt: (problem: Problem, solver: Solver, budget: Budget) => Promise<unknown>,
): Promise<void> {
  // A program starts afresh for every solve, so only the method around it has anything to warm.
  const isProgram = SOLVERS[options.solver].isProgram;
  const name = isProgram ? 'search' : options.solver;
  const key = JSON.stringify([method, name, options.parameters?.strategies, isPureBinary(instance)]);
  if (rehearsed.has(key)) return;
  rehearsed.add(key);
  const limits = { ...limitsOf(options), seconds: Math.min(options.timeLimit, ROUNDS.seconds) };
  const whole = new Budget({ seconds: SECONDS_IN_ALL, iterations: ROUNDS.most });
  for (let round = 0; round < ROUNDS.least || !whole.isSpent(round); round++) {
    const solver = await loadSolver(name, isProgram ? {} : solverChoiceFor(options));
    try {
      // What is worked out about a problem is remembered with it, and the timed run must do that itself.
      await attempt(structuredClone(instance), solver, new Budget(limits));
    } catch (error) {
      if (!(error instanceof UnsupportedProblem)) throw error;
    }
  }
}
