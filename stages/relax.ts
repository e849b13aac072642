import { Budget } from '../src/base/budget.js';
import { choice } from '../src/base/options.js';
import type { Phase } from '../src/evaluation/report/attachments.js';
import { relaxWith } from '../src/methods/common/relaxation.js';
import { unreadInRelaxing } from '../src/methods/unread.js';
import { objectiveAt } from '../src/problem/evaluate.js';
import { withBits } from '../src/problem/integers/bits.js';
import { inSense } from '../src/problem/problem.js';
import { defineStage, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import { SOLVER_NAMES, SOLVERS } from '../src/solvers/registry.js';
import { instance, relaxation } from './common/artifacts.js';
import { limitsOf } from './common/limits.js';
import { callsSolver, checkParameters, solverOptions, withSolver } from './common/solving.js';
import { warmUp } from './common/warm-up.js';

/** Line 1 of Algorithm 1. Its time is a fact and not part of the artifact, so an equal relaxation reruns nothing. */
export const relax = defineStage({
  kind: 'relax',
  options: { ...solverOptions, solver: choice(SOLVER_NAMES, 'highs') },
  inputs: { instance: one(instance) },
  output: relaxation,
  phaseOf: ({ split }): Phase => (split === 'test' ? 'test' : 'collection'),
  check: checkParameters,
  unread: unreadInRelaxing,
  ...callsSolver,
  // Frank-Wolfe ends long before a usual limit, and Ipopt may not.
  seconds: ({ solver, timeLimit }) => (SOLVERS[solver].isProgram ? timeLimit : Math.min(timeLimit, 1)),
  async run(inputs, options, context) {
    // The methods that read a relaxation fix integers bit by bit.
    const { problem } = withBits(inputs.instance);
    await loadHighs();
    await warmUp('relax', problem, options, (copy, solver, budget) => relaxWith(solver, copy, { budget, seed: 0 }));
    const result = await withSolver(options, context, async (solver) => {
      const budget = new Budget(limitsOf(options));
      const found = await relaxWith(solver, problem, { budget, seed: options.seed, threads: options.threads });
      context.report({ seconds: budget.elapsed() });
      return found;
    });
    if (result.point) context.report({ objective: inSense(problem.sense, objectiveAt(problem, result.point.x)) });
    return result;
  },
});
