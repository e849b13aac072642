import { BASELINE_NAMES } from '../src/heuristics/baseline-names.js';
import { BASELINES, solverFor } from '../src/heuristics/baselines.js';
import { USUAL_FIX_RATIO } from '../src/heuristics/diving.js';
import { loadHighs } from '../src/highs/runtime.js';
import { timeRun } from '../src/metrics/run.js';
import { choice } from '../src/runner/options.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { loadSolver } from '../src/solvers/registry.js';
import * as artifacts from './artifacts.js';
import { limitsOf } from './limits.js';
import { checkOneFixRatio, published, runOptions } from './timed-runs.js';

/** A method that needs no training. */
export const baseline = defineStage({
  kind: 'baseline',
  options: { method: choice(BASELINE_NAMES), ...runOptions },
  inputs: {
    instance: one(artifacts.instance),
    relaxation: maybe(one(artifacts.relaxation)),
    fixRatio: maybe(one(artifacts.fixRatio)),
  },
  output: artifacts.run,
  check: checkOneFixRatio,
  tools: ({ method, solver }) => [solverFor(method, solver)],
  async run({ instance, relaxation, fixRatio: chosen }, options, context) {
    const { solve, usesFixRatio, usesRelaxation } = BASELINES[options.method];
    const fixRatio = chosen?.value ?? options.fixRatio ?? USUAL_FIX_RATIO;
    const [solver] = await Promise.all([loadSolver(solverFor(options.method, options.solver)), loadHighs()]);
    const about = {
      method: options.name ?? options.method,
      fixRatio: usesFixRatio ? fixRatio : undefined,
      limits: limitsOf(options),
    };
    const run = await timeRun(instance, about, (budget) => {
      if (relaxation && usesRelaxation) budget.charge(Number(context.factsOf('relaxation').seconds));
      return solve(instance, { solver, fixRatio, relaxation }, { budget, seed: options.seed });
    });
    return published(run, instance, context);
  },
});
