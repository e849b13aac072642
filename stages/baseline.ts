import { choice, number, optional } from '../src/base/options.js';
import { scoresAmong, strongest } from '../src/evaluation/metrics/best-runs.js';
import { afterStart, timeRun, type Run } from '../src/methods/clock.js';
import { BASELINE_NAMES, METHODS, type BaselineName } from '../src/methods/registry.js';
import { readsRelaxation } from '../src/methods/unread.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import { SOLVERS } from '../src/solvers/registry.js';
import * as artifacts from './common/artifacts.js';
import { inheritedFromChoices } from './common/choices.js';
import { limitsOf } from './common/limits.js';
import { callsSolver, checkParameters, withSolver, type SolverOptions } from './common/solving.js';
import {
  checkOneSource,
  phaseOfRun,
  published,
  runOptions,
  settingsOf,
  solverOptionsFor,
  timedRelaxation,
  toolsOfMethod,
  unreadInRun,
  wayOf,
} from './common/timed-runs.js';
import { warmUp } from './common/warm-up.js';

/** A method that needs no training. */
export const baseline = defineStage({
  kind: 'baseline',
  options: { method: choice(BASELINE_NAMES), ...runOptions, lookahead: optional(number({ minimum: 0, maximum: 1 })) },
  inputs: {
    instance: one(artifacts.instance),
    relaxation: maybe(one(artifacts.relaxation)),
    fixRatio: maybe(one(artifacts.fixRatio)),
    settings: maybe(one(artifacts.settings)),
    start: maybe(one(artifacts.run)),
  },
  output: artifacts.run,
  phaseOf: phaseOfRun,
  compare: scoresAmong,
  check: (options, given) => checkOneSource(options, given) ?? checkParameters(options),
  inherits: (_, inputs) => inheritedFromChoices(undefined, inputs),
  unread(options, inputs) {
    const { method } = options;
    const relaxation = {
      name: 'relaxation',
      isInput: true,
      cause: `the method "${method}" starts from no relaxation of ours`,
      by: [],
    };
    return [...unreadInRun(method, options, inputs), ...(readsRelaxation(method, options.solver) ? [] : [relaxation])];
  },
  ...callsSolver,
  tools: (options) => toolsOfMethod(options.method, options),
  seconds(options) {
    const each = callsSolver.seconds(options);
    return each && each * formulationsToTry(options.method, solverOptionsFor(options.method, options)).length;
  },
  async run({ instance, relaxation: relaxed, fixRatio: chosen, settings: validated, start }, options, context) {
    const { method, seed, threads } = options;
    const { solve } = await METHODS[method].load();
    const fixRatio = chosen?.value ?? options.fixRatio;
    const { numbers, solving } = wayOf(method, { ...options, fixRatio }, validated?.ranked);
    const settings = settingsOf(method, { numbers, solving });
    const relaxation = timedRelaxation(relaxed, context);
    const about = {
      method: options.name ?? method,
      fixRatio: settings.fixRatio,
      settings,
      limits: limitsOf(options),
    };
    await loadHighs();
    await warmUp(method, instance, solving, (problem, solver, budget) =>
      solve(problem, { solver, relaxation: relaxed && { ...relaxed, seconds: 0 }, ...numbers }, { budget, seed }),
    );
    const runs: Run[] = [];
    for (const formulation of formulationsToTry(method, solving)) {
      const run = await withSolver({ ...solving, formulation }, context, (solver) =>
        timeRun(instance, about, (budget) =>
          solve(instance, { solver, relaxation, ...numbers }, { budget, seed, threads, start: start?.best }),
        ),
      );
      runs.push(formulation ? { ...run, statistics: { ...run.statistics, formulation } } : run);
    }
    return published(afterStart(strongest(runs), start), instance, context);
  },
});

function formulationsToTry(
  method: BaselineName,
  { solver, formulation }: SolverOptions,
): readonly (string | undefined)[] {
  if (formulation || !METHODS[method].triesFormulations) return [formulation];
  return SOLVERS[solver].formulations ?? [undefined];
}
