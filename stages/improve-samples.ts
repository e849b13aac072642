import { Budget } from '../src/base/budget.js';
import { integer } from '../src/base/options.js';
import { collectionStatistics } from '../src/evaluation/metrics/collection.js';
import { collectionSummary, type Phase } from '../src/evaluation/report/attachments.js';
import { distinct } from '../src/learning/samples.js';
import { guesserOf } from '../src/methods/common/guesser.js';
import { defineStage, one } from '../src/runner/stage.js';
import { createSolver } from '../src/solvers/search/solver.js';
import { instance, model, samples } from './common/artifacts.js';
import { limitOptions, limitsOf } from './common/limits.js';

/** Searches on from each instance's best solution, with a model, so that the next model learns from better ones. */
export const improveSamples = defineStage({
  kind: 'improve-samples',
  options: { ...limitOptions, seed: integer({ default: 1, minimum: 0 }) },
  inputs: { instance: one(instance), samples: one(samples), model: one(model) },
  output: samples,
  phaseOf: (): Phase => 'collection',
  seconds: ({ timeLimit, iterations }) => (iterations ? undefined : timeLimit),
  async run(inputs, options, context) {
    const { loadPredictor } = await import('../src/learning/predictor.js');
    const { problem, positives: old } = inputs.samples;
    const guesser = guesserOf(problem, await loadPredictor(inputs.model));
    const budget = new Budget(limitsOf(options));
    // A solution that the user gave is used as it is.
    const { incumbents = [] } = inputs.instance.solution
      ? {}
      : await createSolver({}).solve(problem, { budget, seed: options.seed, start: old[0]?.x, guesser });
    const positives = distinct(problem, [...old, ...incumbents]).slice(0, Math.max(1, old.length));
    const improved = { ...inputs.samples, positives };
    const statistics = collectionStatistics(improved);
    context.report({ ...statistics, ...(old.length > 0 && { gain: old[0].objective - positives[0].objective }) });
    context.attach(collectionSummary, { method: 'improve-samples', statistics });
    return improved;
  },
});
