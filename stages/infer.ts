import { USUAL_FIX_RATIO } from '../src/heuristics/diving.js';
import { STRATEGIES } from '../src/heuristics/names.js';
import { USUAL_RADIUS } from '../src/heuristics/trust-region.js';
import { timeRun } from '../src/metrics/run.js';
import { choice, number } from '../src/runner/options.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import * as artifacts from './artifacts.js';
import { limitsOf } from './limits.js';
import { callsSolver, withSolver } from './solving.js';
import { checkOneFixRatio, published, runOptions } from './timed-runs.js';

/** Fixes the variables that the model is surest of, and solves the rest. */
export const infer = defineStage({
  kind: 'infer',
  options: {
    ...runOptions,
    strategy: choice(STRATEGIES, 'dive'),
    radius: number({ default: USUAL_RADIUS, minimum: 0, maximum: 1 }),
  },
  inputs: {
    instance: one(artifacts.instance),
    model: one(artifacts.model),
    fixRatio: maybe(one(artifacts.fixRatio)),
    start: maybe(one(artifacts.run)),
  },
  output: artifacts.run,
  check: checkOneFixRatio,
  ...callsSolver,
  async run({ instance, model, fixRatio: chosen, start }, options, context) {
    const { loadPredictor, solveByPrediction } = await import('../src/learning/prediction.js');
    const { strategy, radius, seed, threads } = options;
    const fixRatio = chosen?.value ?? options.fixRatio ?? USUAL_FIX_RATIO;
    const predict = await loadPredictor(model);
    const method = options.name ?? (strategy === 'dive' ? model.loss : `${model.loss}+${strategy}`);
    const run = await withSolver(options, context, (solver) =>
      timeRun(instance, { method, fixRatio, limits: limitsOf(options) }, (budget) =>
        solveByPrediction(
          instance,
          { predict, solver, strategy, fixRatio, radius },
          { budget, seed, threads, start: start?.best },
        ),
      ),
    );
    return published(run, instance, context);
  },
});
