import { integer, number } from '../src/base/options.js';
import { unread } from '../src/base/unread.js';
import { collectionStatistics } from '../src/evaluation/metrics/collection.js';
import { collectionSummary, type Phase } from '../src/evaluation/report/attachments.js';
import { randomizedRelaxSearch as collect } from '../src/methods/collection/randomized-relax-search.js';
import { unreadBySolver } from '../src/methods/unread.js';
import { defineStage, one } from '../src/runner/stage.js';
import { instance, relaxation, samples } from './common/artifacts.js';
import { limitsOf } from './common/limits.js';
import { callsSolver, checkParameters, solverOptions, withSolver } from './common/solving.js';

/** Algorithm 1: good and bad solutions from random subproblems around the relaxation. */
export const randomizedRelaxSearch = defineStage({
  kind: 'randomized-relax-search',
  options: {
    ...solverOptions,
    subproblems: integer({ default: 10, minimum: 1 }),
    candidateRatio: number({ default: 0.9, minimum: 0, maximum: 1 }),
    fixRatio: number({ default: 0.7, minimum: 0, maximum: 1 }),
  },
  inputs: { instance: one(instance), relaxation: one(relaxation) },
  output: samples,
  phaseOf: (): Phase => 'collection',
  check: (options) =>
    options.fixRatio < options.candidateRatio
      ? checkParameters(options)
      : { option: 'fixRatio', cause: `fixRatio must be below candidateRatio (${options.candidateRatio})` },
  unread: (options) => [
    ...unreadBySolver(options),
    ...unread(options.fixRatio === 0 ? ['candidateRatio'] : [], 'with a fixRatio of 0 nothing is fixed', 'fixRatio'),
  ],
  ...callsSolver,
  seconds: ({ timeLimit, iterations, subproblems }) => (iterations ? undefined : subproblems * timeLimit),
  async run(inputs, options, context) {
    const collected = await withSolver(options, context, (solver) =>
      collect(inputs.instance, inputs.relaxation, { ...options, solver, limits: limitsOf(options) }),
    );
    const statistics = collectionStatistics(collected);
    context.report(statistics);
    context.attach(collectionSummary, { method: 'randomized-relax-search', statistics });
    return collected;
  },
});
