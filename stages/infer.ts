import { choice, number } from '../src/base/options.js';
import { timeRun } from '../src/evaluation/metrics/run.js';
import { USUAL_FIX_RATIO } from '../src/methods/common/diving.js';
import { solveByPrediction } from '../src/methods/common/prediction.js';
import { STRATEGIES } from '../src/methods/names.js';
import { USUAL_RADIUS } from '../src/methods/pas.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import * as artifacts from './common/artifacts.js';
import { backendOptions, backendTools } from './common/backend.js';
import { limitsOf } from './common/limits.js';
import { callsSolver, withSolver } from './common/solving.js';
import { checkOneFixRatio, published, runOptions, timedRelaxation } from './common/timed-runs.js';

/** Fixes the variables that the model is surest of, and solves the rest. */
export const infer = defineStage({
  kind: 'infer',
  options: {
    ...runOptions,
    ...backendOptions,
    strategy: choice(STRATEGIES, 'dive'),
    radius: number({ default: USUAL_RADIUS, minimum: 0, maximum: 1 }),
  },
  inputs: {
    instance: one(artifacts.instance),
    model: one(artifacts.model),
    relaxation: maybe(one(artifacts.relaxation)),
    fixRatio: maybe(one(artifacts.fixRatio)),
    start: maybe(one(artifacts.run)),
  },
  output: artifacts.run,
  check: checkOneFixRatio,
  ...callsSolver,
  tools: (options) => [options.solver, ...backendTools(options)],
  async run({ instance, model, relaxation: relaxed, fixRatio: chosen, start }, options, context) {
    const { loadPredictor } = await import('../src/learning/predictor.js');
    const { strategy, radius, seed, threads } = options;
    const fixRatio = chosen?.value ?? options.fixRatio ?? model.fixRatio ?? USUAL_FIX_RATIO;
    const predictor = await loadPredictor(model, options.backend);
    if (predictor.needsRelaxation) await loadHighs();
    const relaxation = timedRelaxation(relaxed, context);
    const method = options.name ?? (strategy === 'dive' ? model.loss : `${model.loss}+${strategy}`);
    const run = await withSolver(options, context, (solver) =>
      timeRun(instance, { method, fixRatio, isLearned: true, limits: limitsOf(options) }, (budget) =>
        solveByPrediction(
          instance,
          { predictor, relaxation, solver, strategy, fixRatio, radius },
          { budget, seed, threads, start: start?.best },
        ),
      ),
    );
    return published(run, instance, context);
  },
});
