import { choice } from '../src/base/options.js';
import { unreadInput } from '../src/base/unread.js';
import { strongest } from '../src/evaluation/metrics/best-runs.js';
import { afterStart, type Run } from '../src/methods/clock.js';
import { BASELINE_NAMES, METHODS, type BaselineName } from '../src/methods/registry.js';
import { recordOf, solverChoiceFor, type SolverChoice } from '../src/methods/settings.js';
import { readsRelaxation } from '../src/methods/unread.js';
import { defineStage, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import { SOLVERS } from '../src/solvers/registry.js';
import * as artifacts from './common/artifacts.js';
import { inheritedFromChoices, overriddenBySettings } from './common/choices.js';
import { callsSolver, methodOptionsOf } from './common/solving.js';
import {
  checkRun,
  makesRun,
  optionalInputs,
  published,
  runOptions,
  settingsOfRun,
  timeMethod,
  toolsOfMethod,
  unreadInRun,
} from './common/timed-runs.js';

/** A method that needs no training. */
export const baseline = defineStage({
  kind: 'baseline',
  options: { method: choice(BASELINE_NAMES), ...runOptions, ...methodOptionsOf(BASELINE_NAMES) },
  inputs: { instance: one(artifacts.instance), ...optionalInputs },
  ...makesRun,
  check: (options, given) => checkRun(options, given, METHODS[options.method].solver),
  inherits: (_, inputs) => inheritedFromChoices(undefined, inputs),
  unread(options) {
    const { method, solver } = options;
    const cause = `the method "${method}" starts from no relaxation of ours`;
    const ofRelaxation = readsRelaxation(method, solver) ? [] : [unreadInput('relaxation', cause)];
    return [...unreadInRun(method, options), ...ofRelaxation];
  },
  unreadWith: ({ method, solver }, inputs) => overriddenBySettings(method, METHODS[method].solver ?? solver, inputs),
  ...callsSolver,
  tools: (options) => toolsOfMethod(options.method, options),
  seconds(options) {
    const { method } = options;
    const each = callsSolver.seconds(options);
    return each && each * formulationsToTry(method, solverChoiceFor(options, METHODS[method].solver)).length;
  },
  async run(inputs, options, context) {
    const { method } = options;
    const settings = settingsOfRun(method, options, inputs);
    const about = { method: options.name ?? method, settings: recordOf(settings) };
    await loadHighs();
    const runs: Run[] = [];
    for (const formulation of formulationsToTry(method, settings)) {
      const run = await timeMethod({ ...settings, formulation }, about, inputs, options, context);
      runs.push(formulation ? { ...run, statistics: { ...run.statistics, formulation } } : run);
    }
    return published(afterStart(strongest(runs), inputs.start), inputs.instance, context);
  },
});

function formulationsToTry(
  method: BaselineName,
  { solver, formulation }: SolverChoice,
): readonly (string | undefined)[] {
  if (formulation || !METHODS[method].triesFormulations) return [formulation];
  return SOLVERS[solver].formulations ?? [undefined];
}
