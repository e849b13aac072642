import { Budget } from '../base/budget.js';
import { InputError } from '../base/input-error.js';
import { labelsWhere } from '../base/labels.js';
import { choice, integer, number } from '../base/options.js';
import { describeUnread } from '../base/unread.js';
import { architectureFault, architectureOf } from '../learning/architecture.js';
import type { Dataset } from '../learning/training/dataset.js';
import { LOSS_NAMES } from '../learning/training/loss-names.js';
import { trainingOptions } from '../learning/training/options.js';
import {
  recipeOf,
  settingsOf,
  tuningFault,
  unreadInTraining,
  type GivenSettings,
  type Recipe,
} from '../learning/training/recipe.js';
import type { TrainingSettings } from '../learning/training/training.js';
import { randomizedRelaxSearch } from '../methods/collection/randomized-relax-search.js';
import { relax } from '../methods/common/relaxation.js';
import { loadSolver } from '../solvers/registry.js';
import { checked, checkedModel, checkedProblem } from './checks.js';
import type { Model, Problem } from './files.js';

/** The defaults suit tens of problems. The stage `train` has more options, and caches its work. */
export interface TrainOptions {
  /** With them, the epoch that predicts them best is kept. Without them, the last. */
  readonly validation?: Iterable<Problem>;
  /** A model to fine-tune. It keeps its network, and its loss and recipe but for the options that are given. */
  readonly startFrom?: Model;
  /** Seconds of search for each of a problem's five training solutions; 0.3. */
  readonly collectionTime?: number;
  /** `wce` unless given. */
  readonly loss?: 'wce' | 'cl' | 'cl+wce';
  /** The weight of `cl` in `cl+wce`; 1. */
  readonly lambda?: number;
  /** `tripartite`, the paper's, unless given. */
  readonly graph?: 'tripartite' | 'direct' | 'mean-field';
  /** Trains for the strategy `stepwise`. */
  readonly partlyFixed?: boolean;
  readonly relaxationFeatures?: boolean;
  /** Lets the network read the vote of the nearest remembered solutions. */
  readonly voteFeatures?: boolean;
  /** The most megabytes of the model that remembered solutions may take; 16. With 0 it remembers none. */
  readonly memory?: number;
  /** 30 unless given. */
  readonly epochs?: number;
  /** 0.003 unless given. */
  readonly learningRate?: number;
  readonly seed?: number;
  readonly onEpoch?: (progress: { readonly epoch: number; readonly loss: number; readonly brier?: number }) => void;
}

/** Where the library differs from the stage `train`. These suit tens of problems, and are released, so they stay. */
const SMALL_TRAINING = {
  loss: 'wce',
  width: 32,
  heads: 4,
  epochs: 30,
  batchSize: 2,
  learningRate: 0.003,
  schedule: 'cosine',
  clipNorm: 50,
} as const;

const OPTIONS = {
  collectionTime: number({ default: 0.3, exclusiveMinimum: 0 }),
  loss: choice(LOSS_NAMES, SMALL_TRAINING.loss),
  lambda: trainingOptions.lambda,
  graph: trainingOptions.graph,
  partlyFixed: trainingOptions.partlyFixed,
  relaxationFeatures: trainingOptions.relaxationFeatures,
  voteFeatures: trainingOptions.voteFeatures,
  memory: trainingOptions.memory,
  epochs: integer({ default: SMALL_TRAINING.epochs, minimum: 1 }),
  learningRate: number({ default: SMALL_TRAINING.learningRate, exclusiveMinimum: 0 }),
  seed: trainingOptions.seed,
};

// Nothing is fixed, as any rounded value could leave rows that we do not know without a solution.
const COLLECTION = { subproblems: 5, candidateRatio: 1, fixRatio: 0 };
const SECONDS_TO_RELAX = 10;

/** Collects solutions of similar problems with the built-in search, and fits a model to them. It runs on this thread. */
export async function train(problems: Iterable<Problem>, options: TrainOptions = {}): Promise<Model> {
  const { collectionTime: seconds, ...all } = checked('train', OPTIONS, options, [
    'validation',
    'startFrom',
    'onEpoch',
  ]);
  const start = options.startFrom && checkedModel('train', options.startFrom);
  const isGiven = (name: string): boolean => (options[name as keyof TrainOptions] ?? undefined) !== undefined;
  const settings = settingsFor(labelsWhere(all, isGiven), start && recipeOf(start), options.validation !== undefined);
  const [given, held] = [problems, options.validation ?? []].map((list) =>
    Array.from(list ?? [], (problem) => checkedProblem('train', problem)),
  );
  if (given.length === 0) throw new InputError('train: expected a list of at least one problem');
  const collection = { ...COLLECTION, solver: await loadSolver('search'), limits: { seconds }, seed: settings.seed };
  const collect = async (list: typeof given): Promise<Dataset> => {
    const dataset = [];
    for (const problem of list) {
      const relaxation = await relax(problem, new Budget({ seconds: SECONDS_TO_RELAX }));
      const samples = await randomizedRelaxSearch(problem, relaxation, collection);
      dataset.push(() => samples);
    }
    return dataset;
  };
  const training = await import('../learning/training/training.js');
  const { model } = await training.train(
    {
      start,
      training: await collect(given),
      validation: held.length > 0 ? await collect(held) : undefined,
      onEpoch: ({ curve }) => options.onEpoch?.({ ...curve[curve.length - 1] }),
    },
    settings,
  );
  return model;
}

function settingsFor(given: GivenSettings, start: Recipe | undefined, hasValidation: boolean): TrainingSettings {
  const own = start ? given : { ...SMALL_TRAINING, ...given };
  const settings = settingsOf(own, start);
  const ignored = unreadInTraining(own, start, hasValidation).find(({ name }) => name in given);
  const fault =
    architectureFault(architectureOf(settings))?.cause ?? tuningFault(settings) ?? (ignored && describeUnread(ignored));
  if (fault) throw new InputError(`train: ${fault}`);
  return settings;
}
