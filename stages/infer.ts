import { choice, number } from '../src/base/options.js';
import { backendOptions } from '../src/learning/network/backend-names.js';
import { timeRun } from '../src/methods/clock.js';
import { DEFAULT_FIX_RATIO, DEFAULT_RADIUS } from '../src/methods/method.js';
import { LEARNED_METHOD_NAMES, METHODS } from '../src/methods/registry.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import * as artifacts from './common/artifacts.js';
import { backendTools } from './common/backend.js';
import { limitsOf } from './common/limits.js';
import { callsSolver, withSolver } from './common/solving.js';
import {
  checkOneFixRatio,
  phaseOfRun,
  published,
  runOptions,
  solverOptionsFor,
  timedRelaxation,
  toolsOfMethod,
} from './common/timed-runs.js';

/** Fixes the variables that the model is surest of, and solves the rest. */
export const infer = defineStage({
  kind: 'infer',
  options: {
    ...runOptions,
    ...backendOptions,
    strategy: choice(LEARNED_METHOD_NAMES, 'dive'),
    radius: number({ default: DEFAULT_RADIUS, minimum: 0, maximum: 1 }),
  },
  inputs: {
    instance: one(artifacts.instance),
    model: one(artifacts.model),
    relaxation: maybe(one(artifacts.relaxation)),
    fixRatio: maybe(one(artifacts.fixRatio)),
    start: maybe(one(artifacts.run)),
  },
  output: artifacts.run,
  phaseOf: phaseOfRun,
  check: checkOneFixRatio,
  ...callsSolver,
  tools: (options) => [...toolsOfMethod(options.strategy, options), ...backendTools(options)],
  async run({ instance, model, relaxation: relaxed, fixRatio: chosen, start }, options, context) {
    const { loadPredictor } = await import('../src/learning/predictor.js');
    const { strategy: method, radius, seed, threads } = options;
    const { solve, nameInTables } = await METHODS[method].load();
    const fixRatio = chosen?.value ?? options.fixRatio ?? model.fixRatio ?? DEFAULT_FIX_RATIO;
    const predictor = await loadPredictor(model, options.backend);
    if (predictor.needsRelaxation) await loadHighs();
    const relaxation = timedRelaxation(relaxed, context);
    const about = {
      method: options.name ?? nameInTables?.(model.loss) ?? `${model.loss}+${method}`,
      fixRatio: METHODS[method].usesFixRatio ? fixRatio : undefined,
      isLearned: true,
      limits: limitsOf(options),
    };
    const run = await withSolver(solverOptionsFor(method, options), context, (solver) =>
      timeRun(instance, about, (budget) =>
        solve(
          instance,
          { predictor, relaxation, solver, fixRatio, radius },
          { budget, seed, threads, start: start?.best },
        ),
      ),
    );
    return published(run, instance, context);
  },
});
