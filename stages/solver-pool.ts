import { Budget } from '../src/base/budget.js';
import { integer } from '../src/base/options.js';
import { harmless, unread } from '../src/base/unread.js';
import { collectionStatistics } from '../src/evaluation/metrics/collection.js';
import { collectionSummary, type Phase } from '../src/evaluation/report/attachments.js';
import { collectPool, samplesOf } from '../src/methods/collection/solver-pool.js';
import { unreadBySolver } from '../src/methods/unread.js';
import { defineStage, one } from '../src/runner/stage.js';
import { instance, samples } from './common/artifacts.js';
import { limitsOf } from './common/limits.js';
import { callsSolver, checkParameters, solverOptions, withSolver } from './common/solving.js';

/** Training solutions from the solver alone: the baseline of Table 1. An instance that has a solution is not solved. */
export const solverPool = defineStage({
  kind: 'solver-pool',
  options: { ...solverOptions, solutions: integer({ default: 10, minimum: 1 }) },
  inputs: { instance: one(instance) },
  output: samples,
  phaseOf: (): Phase => 'collection',
  check: checkParameters,
  unread: unreadBySolver,
  unreadWith(options, inputs) {
    const isSolved = inputs.instance?.some(({ stage, work }) => stage.uses === 'import' && work.options.solution);
    // The file's solution may prove faulty, and then the options are needed.
    const ofSolved = unread(isSolved ? Object.keys(options) : [], 'an instance that has a solution is not solved');
    return harmless(ofSolved);
  },
  ...callsSolver,
  async run({ instance: problem }, options, context) {
    const { solutions, seed, threads } = options;
    const collected =
      (problem.solution && samplesOf(problem, problem.solution)) ??
      (await withSolver(options, context, (solver) =>
        collectPool(problem, solver, solutions, { budget: new Budget(limitsOf(options)), seed, threads }),
      ));
    const statistics = collectionStatistics(collected);
    context.report(statistics);
    context.attach(collectionSummary, { method: 'solver', statistics });
    return collected;
  },
});
