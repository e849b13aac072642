import { BASELINES, solverFor } from '../src/heuristics/baselines.js';
import { USUAL_FIX_RATIO } from '../src/heuristics/diving.js';
import { BASELINE_NAMES } from '../src/heuristics/names.js';
import { loadHighs } from '../src/highs/runtime.js';
import { strongest, timeRun, type Run } from '../src/metrics/run.js';
import { choice } from '../src/runner/options.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { FORMULATIONS } from '../src/solvers/names.js';
import * as artifacts from './artifacts.js';
import { limitsOf } from './limits.js';
import { callsSolver, withSolver } from './solving.js';
import { checkOneFixRatio, published, runOptions, timedRelaxation } from './timed-runs.js';

/** A method that needs no training. */
export const baseline = defineStage({
  kind: 'baseline',
  options: { method: choice(BASELINE_NAMES), ...runOptions },
  inputs: {
    instance: one(artifacts.instance),
    relaxation: maybe(one(artifacts.relaxation)),
    fixRatio: maybe(one(artifacts.fixRatio)),
    start: maybe(one(artifacts.run)),
  },
  output: artifacts.run,
  check: checkOneFixRatio,
  ...callsSolver,
  tools: ({ method, solver }) => [solverFor(method, solver)],
  async run({ instance, relaxation: relaxed, fixRatio: chosen, start }, options, context) {
    const { method, seed, threads } = options;
    const { solve, usesFixRatio, isScipsOwn } = BASELINES[method];
    const fixRatio = chosen?.value ?? options.fixRatio ?? USUAL_FIX_RATIO;
    const relaxation = timedRelaxation(relaxed, context);
    const about = {
      method: options.name ?? method,
      fixRatio: usesFixRatio ? fixRatio : undefined,
      limits: limitsOf(options),
    };
    const name = solverFor(method, options.solver);
    const own = { ...options, solver: name, parameters: name === options.solver ? options.parameters : undefined };
    const formulations = name === 'scip' && isScipsOwn && !options.formulation ? FORMULATIONS : [options.formulation];
    await loadHighs();
    const runs: Run[] = [];
    for (const formulation of formulations) {
      const run = await withSolver({ ...own, formulation }, context, (solver) =>
        timeRun(instance, about, (budget) =>
          solve(instance, { solver, fixRatio, relaxation }, { budget, seed, threads, start: start?.best }),
        ),
      );
      runs.push(formulation ? { ...run, statistics: { ...run.statistics, formulation } } : run);
    }
    return published(strongest(runs), instance, context);
  },
});
