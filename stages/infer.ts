import { USUAL_FIX_RATIO } from '../src/heuristics/diving.js';
import { timeRun } from '../src/metrics/run.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { loadSolver } from '../src/solvers/registry.js';
import * as artifacts from './artifacts.js';
import { limitsOf } from './limits.js';
import { checkOneFixRatio, published, runOptions } from './timed-runs.js';

/** Fixes the variables that the model is surest of, and solves the rest. */
export const infer = defineStage({
  kind: 'infer',
  options: runOptions,
  inputs: { instance: one(artifacts.instance), model: one(artifacts.model), fixRatio: maybe(one(artifacts.fixRatio)) },
  output: artifacts.run,
  check: checkOneFixRatio,
  tools: ({ solver }) => [solver],
  async run({ instance, model, fixRatio: chosen }, options, context) {
    const { diveOnPrediction, loadPredictor } = await import('../src/learning/prediction.js');
    const fixRatio = chosen?.value ?? options.fixRatio ?? USUAL_FIX_RATIO;
    const settings = { predict: await loadPredictor(model), solver: await loadSolver(options.solver), fixRatio };
    const about = { method: options.name ?? model.loss, fixRatio, limits: limitsOf(options) };
    const run = await timeRun(instance, about, (budget) =>
      diveOnPrediction(instance, settings, { budget, seed: options.seed }),
    );
    return published(run, instance, context);
  },
});
