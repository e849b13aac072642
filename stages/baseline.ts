import { choice } from '../src/base/options.js';
import { strongest, timeRun, type Run } from '../src/evaluation/metrics/run.js';
import { BASELINES, solverFor } from '../src/methods/baselines.js';
import { USUAL_FIX_RATIO } from '../src/methods/common/diving.js';
import { BASELINE_NAMES, type BaselineName } from '../src/methods/names.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import { FORMULATIONS, type Formulation } from '../src/solvers/names.js';
import * as artifacts from './common/artifacts.js';
import { limitsOf } from './common/limits.js';
import { callsSolver, withSolver, type SolverOptions } from './common/solving.js';
import { checkOneFixRatio, published, runOptions, timedRelaxation } from './common/timed-runs.js';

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
  seconds(options) {
    const each = callsSolver.seconds(options);
    return each && each * formulationsToTry(options).length;
  },
  async run({ instance, relaxation: relaxed, fixRatio: chosen, start }, options, context) {
    const { method, seed, threads } = options;
    const { solve, usesFixRatio } = BASELINES[method];
    const fixRatio = chosen?.value ?? options.fixRatio ?? USUAL_FIX_RATIO;
    const relaxation = timedRelaxation(relaxed, context);
    const about = {
      method: options.name ?? method,
      fixRatio: usesFixRatio ? fixRatio : undefined,
      limits: limitsOf(options),
    };
    const name = solverFor(method, options.solver);
    const own = { ...options, solver: name, parameters: name === options.solver ? options.parameters : undefined };
    await loadHighs();
    const runs: Run[] = [];
    for (const formulation of formulationsToTry(options)) {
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

function formulationsToTry({
  method,
  solver,
  formulation,
}: SolverOptions & { method: BaselineName }): readonly (Formulation | undefined)[] {
  const isOpen = solverFor(method, solver) === 'scip' && BASELINES[method].isScipsOwn && !formulation;
  return isOpen ? FORMULATIONS : [formulation];
}
