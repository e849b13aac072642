import { InputError } from '../src/base/input-error.js';
import { choice, number } from '../src/base/options.js';
import { unread, type Unread } from '../src/base/unread.js';
import { scoresAmong } from '../src/evaluation/metrics/best-runs.js';
import { placesIn } from '../src/learning/memory/matching.js';
import { hasLearnedFrom } from '../src/learning/model.js';
import { backendOptions } from '../src/learning/network/backend-names.js';
import type { Recipe } from '../src/learning/training/recipe.js';
import { afterStart, timeRun, type RunSettings } from '../src/methods/clock.js';
import { networkStrategyFor } from '../src/methods/common/network-strategy.js';
import { DEFAULT_RADIUS } from '../src/methods/method.js';
import { LEARNED_METHOD_NAMES, METHODS, type LearnedMethodName } from '../src/methods/registry.js';
import { unreadBySolver } from '../src/methods/unread.js';
import { isPureBinary } from '../src/problem/problem.js';
import { defineStage, maybe, one } from '../src/runner/stage.js';
import { loadHighs } from '../src/solvers/highs/runtime.js';
import * as artifacts from './common/artifacts.js';
import { backendTools, gpusToPredict } from './common/backend.js';
import { inheritedFromChoices, overriddenBySettings } from './common/choices.js';
import { limitsOf } from './common/limits.js';
import { recipesOf } from './common/planned-models.js';
import { callsSolver, checkParameters, withSolver } from './common/solving.js';
import {
  checkOneSource,
  phaseOfRun,
  published,
  runOptions,
  settingsOf,
  timedRelaxation,
  toolsOfMethod,
  unreadInRun,
  wayOf,
} from './common/timed-runs.js';
import { warmUp } from './common/warm-up.js';

/** Solves an instance with a model, by the learned method that `strategy` names. */
export const infer = defineStage({
  kind: 'infer',
  options: {
    ...runOptions,
    ...backendOptions,
    strategy: choice([...LEARNED_METHOD_NAMES, 'validated'], 'dive'),
    radius: number({ default: DEFAULT_RADIUS, minimum: 0, maximum: 1 }),
  },
  inputs: {
    instance: one(artifacts.instance),
    model: one(artifacts.model),
    relaxation: maybe(one(artifacts.relaxation)),
    fixRatio: maybe(one(artifacts.fixRatio)),
    settings: maybe(one(artifacts.settings)),
    start: maybe(one(artifacts.run)),
  },
  output: artifacts.run,
  phaseOf: phaseOfRun,
  compare: scoresAmong,
  check(options, given) {
    if (options.strategy === 'validated' && !given.has('settings'))
      return { option: 'strategy', cause: 'the strategy "validated" needs the input "settings"' };
    return checkOneSource(options, given) ?? checkParameters(options);
  },
  inherits: ({ strategy }, inputs) => inheritedFromChoices(strategy, inputs),
  unread(options, inputs) {
    const { strategy } = options;
    const ofRun =
      strategy === 'validated'
        ? [...unreadBySolver(options), ...overriddenBySettings(strategy, options.solver, inputs)]
        : unreadInRun(strategy, options, inputs);
    return [...ofRun, ...unreadWithModel(strategy, inputs.model?.flatMap(recipesOf) ?? [])];
  },
  ...callsSolver,
  tools(options) {
    // Which one validated best is not known when the run is planned.
    const methods = options.strategy === 'validated' ? LEARNED_METHOD_NAMES : [options.strategy];
    return [...methods.flatMap((method) => toolsOfMethod(method, options)), ...backendTools(options)];
  },
  gpus: gpusToPredict,
  async run({ instance, model, relaxation: relaxed, fixRatio: chosen, settings: validated, start }, options, context) {
    const { loadPredictor } = await import('../src/learning/predictor.js');
    const { strategy, seed, threads } = options;
    const method = strategy === 'validated' ? bestStrategyIn(validated?.ranked, options.solver) : strategy;
    const { solve } = await METHODS[method].load();
    const fixRatio = chosen?.value ?? options.fixRatio ?? model.fixRatio;
    const { numbers, solving } = wayOf(method, { ...options, fixRatio }, validated?.ranked);
    const describe = async (name: LearnedMethodName): Promise<{ method: string; settings: RunSettings }> => ({
      method: options.name ?? (await METHODS[name].load()).nameInTables?.(model.loss) ?? `${model.loss}+${name}`,
      settings: settingsOf(name, { numbers, solving }),
    });
    const asked = await describe(method);
    const predictor = await loadPredictor(model, options.backend);
    if (predictor.needsRelaxation || !isPureBinary(instance)) await loadHighs();
    const relaxation = timedRelaxation(relaxed, context);
    const about = {
      ...asked,
      fixRatio: asked.settings.fixRatio,
      isLearned: true,
      wasTrainedOn: hasLearnedFrom(model, instance) || undefined,
      limits: limitsOf(options),
    };
    const rehearsal = { predictor, relaxation: relaxed && { ...relaxed, seconds: 0 }, ...numbers };
    await warmUp(`${method} ${JSON.stringify(model.architecture)}`, instance, solving, (problem, solver, budget) =>
      solve(problem, { ...rehearsal, solver }, { budget, seed }),
    );
    const run = await withSolver(solving, context, async (solver) => {
      const timed = await timeRun(instance, about, (budget) =>
        solve(instance, { predictor, relaxation, solver, ...numbers }, { budget, seed, threads, start: start?.best }),
      );
      const hasFallenBack = method === 'recall' && !predictor.memories.some((memory) => placesIn(memory, instance));
      return hasFallenBack ? { ...timed, instead: await describe(networkStrategyFor(predictor, solver)) } : timed;
    });
    return published(afterStart(run, start), instance, context);
  },
});

function unreadWithModel(strategy: string, recipes: readonly Recipe[]): Unread[] {
  const isKnown = (holds: (recipe: Recipe) => boolean): boolean => recipes.length > 0 && recipes.every(holds);
  const lacksMemory = strategy === 'recall' && isKnown(({ memory }) => memory === 0);
  return [
    ...unread(lacksMemory ? ['strategy'] : [], 'a model whose memory is 0 has nothing to recall'),
    ...(isKnown(({ relaxationFeatures }) => !relaxationFeatures)
      ? [{ name: 'relaxation', isInput: true, cause: 'the model has no relaxationFeatures', by: [] }]
      : []),
  ];
}

function bestStrategyIn(ranked: readonly RunSettings[] = [], solver: string): LearnedMethodName {
  const tried = ranked.filter((each) => each.solver === solver);
  const [strategy] = tried.flatMap(({ method }) => LEARNED_METHOD_NAMES.filter((name) => name === method));
  if (!strategy) throw new InputError(`the input "settings" holds no trial of a model with "${solver}"`);
  return strategy;
}
