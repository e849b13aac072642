import { InputError } from '../src/base/input-error.js';
import { choice } from '../src/base/options.js';
import { unread, unreadInput, type Unread } from '../src/base/unread.js';
import { hasLearnedFrom } from '../src/learning/model.js';
import { backendOptions } from '../src/learning/network/backend-names.js';
import type { Recipe } from '../src/learning/training/recipe.js';
import { afterStart, type RunSettings } from '../src/methods/clock.js';
import { networkStrategyFor } from '../src/methods/common/network-strategy.js';
import { LEARNED_METHOD_NAMES, METHODS, type LearnedMethodName } from '../src/methods/registry.js';
import { recordOf } from '../src/methods/settings.js';
import { unreadBySolver } from '../src/methods/unread.js';
import { isPureBinary } from '../src/problem/problem.js';
import { defineStage, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import { loadSolver } from '../src/solvers/registry.js';
import * as artifacts from './common/artifacts.js';
import { backendTools, gpusToPredict } from './common/backend.js';
import { inheritedFromChoices, overriddenBySettings } from './common/choices.js';
import { recipesOf } from './common/planned-models.js';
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

/** Solves an instance with a model, by the learned method that `strategy` names. */
export const infer = defineStage({
  kind: 'infer',
  options: {
    ...runOptions,
    ...backendOptions,
    strategy: choice([...LEARNED_METHOD_NAMES, 'validated'], 'dive'),
    ...methodOptionsOf(LEARNED_METHOD_NAMES),
  },
  inputs: { instance: one(artifacts.instance), model: one(artifacts.model), ...optionalInputs },
  ...makesRun,
  check: (options, given) =>
    options.strategy === 'validated' && !given.has('settings')
      ? { option: 'strategy', cause: 'the strategy "validated" needs the input "settings"' }
      : checkRun(options, given),
  inherits: ({ strategy }, inputs) => inheritedFromChoices(strategy, inputs),
  unread: (options) =>
    options.strategy === 'validated' ? unreadBySolver(options) : unreadInRun(options.strategy, options),
  unreadWith: ({ strategy, solver }, inputs) => [
    ...overriddenBySettings(strategy, solver, inputs),
    ...unreadWithModel(strategy, inputs.model?.flatMap(recipesOf) ?? []),
  ],
  ...callsSolver,
  tools(options) {
    // Which one validated best is not known when the run is planned.
    const methods = options.strategy === 'validated' ? LEARNED_METHOD_NAMES : [options.strategy];
    return [...methods.flatMap((method) => toolsOfMethod(method, options)), ...backendTools(options)];
  },
  gpus: gpusToPredict,
  async run(inputs, options, context) {
    const { loadPredictor } = await import('../src/learning/predictor.js');
    const { instance, model } = inputs;
    const { strategy, solver } = options;
    const method = strategy === 'validated' ? bestStrategyIn(inputs.settings?.ranked, solver) : strategy;
    const settings = settingsOfRun(method, options, inputs);
    const describe = (name: LearnedMethodName): { method: string; settings: RunSettings } => ({
      method: options.name ?? (METHODS[name].nameInTables ?? `LOSS+${name}`).replace('LOSS', () => model.loss),
      settings: recordOf({ ...settings, method: name }),
    });
    const predictor = await loadPredictor(model, options.backend);
    if (predictor.needsRelaxation || !isPureBinary(instance)) await loadHighs();
    const wasTrainedOn = hasLearnedFrom(model, instance) || undefined;
    const about = { ...describe(method), isLearned: true, wasTrainedOn };
    let run = await timeMethod(settings, about, { ...inputs, predictor }, options, context);
    if (method === 'recall' && !predictor.remembers(instance))
      run = { ...run, instead: describe(networkStrategyFor(predictor, await loadSolver(solver))) };
    return published(afterStart(run, inputs.start), instance, context);
  },
});

function unreadWithModel(strategy: string, recipes: readonly Recipe[]): Unread[] {
  const isKnown = (holds: (recipe: Recipe) => boolean): boolean => recipes.length > 0 && recipes.every(holds);
  const lacksMemory = strategy === 'recall' && isKnown(({ memory }) => memory === 0);
  return [
    ...unread(lacksMemory ? ['strategy'] : [], 'a model whose memory is 0 has nothing to recall'),
    ...(isKnown(({ relaxationFeatures }) => !relaxationFeatures)
      ? [unreadInput('relaxation', 'the model has no relaxationFeatures')]
      : []),
  ];
}

function bestStrategyIn(ranked: readonly RunSettings[] = [], solver: string): LearnedMethodName {
  const tried = ranked.filter((each) => each.solver === solver);
  const [strategy] = tried.flatMap(({ method }) => LEARNED_METHOD_NAMES.filter((name) => name === method));
  if (!strategy) throw new InputError(`the input "settings" holds no trial of a model with "${solver}"`);
  return strategy;
}
