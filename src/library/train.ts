import { Budget } from '../base/budget.js';
import { InputError } from '../base/input-error.js';
import { labelsWhere } from '../base/labels.js';
import { choice, integer, number } from '../base/options.js';
import { describeUnread } from '../base/unread.js';
import { architectureFault, architectureOf } from '../learning/architecture.js';
import type { Dataset } from '../learning/training/dataset.js';
import { LOSS_NAMES } from '../learning/training/loss-names.js';
import { trainingOptions, type TrainingSettings } from '../learning/training/options.js';
import {
  recipeOf,
  settingsOf,
  tuningFault,
  unreadInTraining,
  type GivenSettings,
  type Recipe,
} from '../learning/training/recipe.js';
import { collectPool } from '../methods/collection/solver-pool.js';
import { relax } from '../methods/common/relaxation.js';
import { discreteMaskOf } from '../problem/problem.js';
import { loadSolver } from '../solvers/registry.js';
import { checked, checkedModel, checkedProblem } from './checks.js';
import type { Model, Problem } from './files.js';
import { readRecipe } from './training/recipe.js';

/** The defaults are those of `mbqp train`, in pipelines/train.yaml and train-mixed.yaml. The stage `train` has more options. */
export interface TrainOptions {
  /** With them, the network and the epoch that predict them best are kept. Without them, the last epoch of the first. */
  readonly validation?: Iterable<Problem>;
  /** A model to fine-tune. It keeps its network, and its loss and recipe but for the options that are given. */
  readonly startFrom?: Model;
  /** Seconds of search for each problem. */
  readonly collectionTime?: number;
  readonly loss?: 'wce' | 'cl' | 'cl+wce';
  /** The weight of `cl` in `cl+wce`. */
  readonly lambda?: number;
  /** The one kind of network to train. `tripartite` is the paper's. */
  readonly graph?: 'tripartite' | 'direct' | 'mean-field' | 'bipartite';
  /** Trains for the strategy `stepwise`. */
  readonly partlyFixed?: boolean;
  readonly relaxationFeatures?: boolean;
  /** Lets the network read the vote of the nearest remembered solutions. */
  readonly voteFeatures?: boolean;
  /** The most megabytes of the model that remembered solutions may take. With 0 it remembers none. */
  readonly memory?: number;
  readonly epochs?: number;
  readonly learningRate?: number;
  readonly seed?: number;
  readonly onEpoch?: (progress: Readonly<{ graph: string; epoch: number; loss: number; brier?: number }>) => void;
}

const OPTIONS = {
  lambda: trainingOptions.lambda,
  graph: trainingOptions.graph,
  partlyFixed: trainingOptions.partlyFixed,
  relaxationFeatures: trainingOptions.relaxationFeatures,
  voteFeatures: trainingOptions.voteFeatures,
  memory: trainingOptions.memory,
  learningRate: trainingOptions.learningRate,
  seed: trainingOptions.seed,
  collectionTime: number({ exclusiveMinimum: 0 }),
  loss: choice(LOSS_NAMES),
  epochs: integer({ minimum: 1 }),
};

const SECONDS_TO_RELAX = 10;

/** Collects solutions of similar problems and fits a model to them, as `mbqp train` does. It runs on this thread. */
export async function train(problems: Iterable<Problem>, options: TrainOptions = {}): Promise<Model> {
  const all = checked('train', OPTIONS, options, ['validation', 'startFrom', 'onEpoch']);
  const isGiven = (name: string): boolean => (options[name as keyof TrainOptions] ?? undefined) !== undefined;
  const { collectionTime, ...given }: GivenSettings & { collectionTime?: number } = labelsWhere(all, isGiven);
  const start = options.startFrom && checkedModel('train', options.startFrom);
  const [learned, held] = [problems, options.validation].map((list) =>
    Array.from(list ?? [], (problem) => checkedProblem('train', problem)),
  );
  const recipe = readRecipe('train');
  const mixed = readRecipe('train-mixed').networks;
  const isMixed = 2 * learned.filter((problem) => discreteMaskOf(problem).includes(0)).length > learned.length;
  const byDefault = isMixed ? [mixed, recipe.networks] : [recipe.networks];
  const choices = given.graph ? [given.graph === 'bipartite' ? mixed : recipe.networks] : byDefault;
  const candidates = candidatesFor(given, start ? [[{}]] : choices, start && recipeOf(start), held.length > 0);
  if (learned.length === 0) throw new InputError('train: expected a list of at least one problem');

  const [first] = candidates;
  const solver = await loadSolver('search');
  const collect = async (list: typeof learned): Promise<Dataset> => {
    const dataset = [];
    for (const problem of list) {
      const budget = new Budget({ seconds: collectionTime ?? recipe.collectionTime });
      const samples = await collectPool(problem, solver, recipe.solutions, { budget, seed: first.seed });
      const { point } = first.relaxationFeatures ? await relax(problem, new Budget({ seconds: SECONDS_TO_RELAX })) : {};
      dataset.push(() => ({ ...samples, relaxed: point }));
    }
    return dataset;
  };
  const data = {
    start,
    training: await collect(learned),
    validation: held.length > 0 ? await collect(held) : undefined,
  };

  const training = await import('../learning/training/training.js');
  const { brierScore, loadPredictor } = await import('../learning/predictor.js');
  const scored = [];
  for (const settings of candidates) {
    const { model } = await training.train(
      { ...data, onEpoch: ({ curve }) => options.onEpoch?.({ graph: settings.graph, ...curve[curve.length - 1] }) },
      settings,
    );
    if (!data.validation) return model;
    scored.push({ model, brier: brierScore(await loadPredictor(model), data.validation, settings.energyScale) });
  }
  return scored.reduce((best, each) => (each.brier < best.brier ? each : best)).model;
}

/** The settings of each network that can take the given options, in the first list that has one. */
function candidatesFor(
  given: GivenSettings,
  [networks, ...others]: readonly (readonly GivenSettings[])[],
  start: Recipe | undefined,
  hasValidation: boolean,
): TrainingSettings[] {
  const tried = networks.slice(0, given.graph ? 1 : undefined).map((network) => {
    const own = { ...network, ...(given.memory === 0 && !start && { voteFeatures: false }), ...given };
    const settings = settingsOf(own, start);
    const ignored = unreadInTraining(own, start, hasValidation).find(({ name }) => name in given);
    const fault =
      architectureFault(architectureOf(settings))?.cause ??
      tuningFault(settings) ??
      (ignored && describeUnread(ignored));
    return { settings, fault };
  });
  if (tried.some(({ fault }) => !fault)) return tried.flatMap(({ settings, fault }) => (fault ? [] : settings));
  if (others.length > 0) return candidatesFor(given, others, start, hasValidation);
  throw new InputError(`train: ${tried[0].fault}`);
}
