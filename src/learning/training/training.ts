import { Budget } from '../../base/budget.js';
import { meanOf, sumOf } from '../../base/mean.js';
import { Random } from '../../base/random.js';
import { architectureOf, type Architecture } from '../architecture.js';
import { featureNamesOf } from '../graphs/features.js';
import type { Memory } from '../memory/memory.js';
import { rememberMore } from '../memory/remember.js';
import { votesOn } from '../memory/votes.js';
import type { Model } from '../model.js';
import { useBackend, type Backend } from '../network/backends.js';
import { addScaled, initialWeights, mapWeights, zerosLike, type Weights } from '../network/weights.js';
import { usableInstances, type Dataset } from './dataset.js';
import { blameLoss, blameNetwork, blameSteps, isFiniteStep, normOf } from './divergence.js';
import type { Gradient } from './gradient.js';
import { loadLoss } from './loss-choice.js';
import { startOptimiser, stepOptimiser, type Optimiser } from './optimiser.js';
import type { TrainingSettings } from './options.js';
import { LASTING_SETTINGS } from './recipe.js';
import { startWorkers } from './threads.js';

export interface TrainingRequest {
  readonly training: Dataset;
  /** With them, the epoch with the lowest Brier score is kept. Without them, the last. */
  readonly validation?: Dataset;
  /** A model to fine-tune. Its architecture takes the place of that in the settings. */
  readonly start?: Model;
  /** Whether the instances are added to its memories, in place of replacing them. */
  readonly keepMemories?: boolean;
  /** Where an earlier attempt at this same training got to. */
  readonly resumeFrom?: TrainingState;
  /** Ends the training early, on the schedule of the whole one, so that it can be resumed. */
  readonly pausesAt?: (state: TrainingState) => boolean;
  readonly onBackend?: (backend: Backend) => void;
  /** Called with the epoch's mean loss so far. */
  readonly onBatch?: (progress: Epoch & { readonly instancesDone: number }) => void;
  readonly onEpoch?: (state: TrainingState) => void;
}

/** The loss and the score are means over the instances. */
export type Epoch = Readonly<{ epoch: number; loss: number; brier?: number }>;

/** All that the next epoch depends on. */
export interface TrainingState {
  readonly optimiser: Optimiser;
  readonly curve: Epoch[];
  /** How much of the time limit is used, if there is one. */
  seconds?: number;
  best?: { readonly epoch: number; readonly brier: number; readonly weights: Weights };
}

interface EpochContext extends Pick<TrainingRequest, 'onBatch'> {
  readonly architecture: Architecture;
  readonly settings: TrainingSettings;
  readonly budget: Budget;
  readonly computeGradients: (batch: Dataset, where: string) => Promise<Gradient[]>;
}

export async function train(
  request: TrainingRequest,
  settings: TrainingSettings,
): Promise<{ model: Model; curve: Epoch[]; state: TrainingState }> {
  const { start, onBatch } = request;
  const firstState = (weights: Weights): TrainingState => ({ optimiser: startOptimiser(copyOf(weights)), curve: [] });
  if (start && settings.epochs === 0 && !request.keepMemories)
    return { model: start, curve: [], state: firstState(start.weights) };
  const { name: lossName } = await loadLoss(settings);
  const budget = new Budget({ seconds: settings.timeLimit });
  const { usable, summary: data } = usableInstances(request.training, 'training');
  const architecture = start?.architecture ?? architectureOf(settings);
  const kept = (request.keepMemories && start?.memories) || [];
  const memories = settings.memory ? rememberMore(kept, usable, settings.memory * 1e6) : kept;
  const voters = architecture.voteFeatures ? memories : [];
  const training = withVotes(usable, voters, 1);
  const validation =
    request.validation && withVotes(usableInstances(request.validation, 'validation').usable, voters, 0);
  const firstWeights = start?.weights ?? initialWeights(architecture, new Random('weights', settings.seed));
  const state = request.resumeFrom ?? firstState(firstWeights);
  const { weights } = state.optimiser;
  budget.charge(Math.max(0, (state.seconds ?? 0) - budget.elapsed()));
  const backend = await useBackend(architecture.graph === 'bipartite' ? 'simd' : settings.backend);
  request.onBackend?.(backend);
  const workers = startWorkers(backend, settings.threads);
  const job = { architecture, settings, weights };
  const computeGradients = (batch: Dataset, where: string): Promise<Gradient[]> =>
    workers.map(batch, async (worker, samples, place) => {
      const { steps } = state.optimiser;
      const own = { ...job, samples, seed: `${settings.seed} ${steps} ${place}`, batch: steps };
      const step = await worker.computeGradient(own);
      if (isFiniteStep(step)) return step;
      const atStart = { ...own, weights: firstWeights };
      const first = await worker.computeGradient(atStart);
      if (isFiniteStep(first)) throw blameSteps(where, settings);
      const plain = await worker.computeGradient({ ...atStart, settings: { ...settings, loss: 'wce' } });
      throw isFiniteStep(plain) ? blameLoss(samples, first, settings) : blameNetwork(samples);
    });
  const validate = async (epoch: number): Promise<number | undefined> => {
    if (!validation) return undefined;
    const brier = meanOf(
      await workers.map(validation, (worker, samples, place) =>
        worker.computeBrierScore({ ...job, samples, seed: `${place}` }),
      ),
    );
    if (brier < (state.best?.brier ?? Infinity)) state.best = { epoch, brier, weights: copyOf(weights) };
    return brier;
  };
  try {
    // Fine-tuning that only does harm gives back the model that it was given.
    if (start && state.curve.length === 0) await validate(0);
    while (!isFinished(state, settings, budget) && !request.pausesAt?.(state)) {
      const epoch = state.curve.length + 1;
      const loss = await runEpoch(epoch, training, state.optimiser, {
        architecture,
        settings,
        budget,
        computeGradients,
        onBatch,
      });
      state.curve.push({ epoch, loss, brier: await validate(epoch) });
      if (settings.timeLimit) state.seconds = budget.elapsed();
      request.onEpoch?.(state);
    }
    // No later batch has tried the weights of the last step.
    if (!state.best && state.curve.length > 0) await computeGradients(training.slice(0, 1), 'in its last step');
  } finally {
    await workers.stop();
  }
  const { epoch = state.curve.length, brier } = state.best ?? {};
  const lasting = Object.fromEntries(LASTING_SETTINGS.map((name) => [name, settings[name]]));
  const origin = { settings: lasting, data, epoch, brier, parent: start?.origin };
  const about = { loss: lossName, architecture, features: featureNamesOf(architecture), origin };
  const model = { ...about, ...(memories.length > 0 && { memories }), weights: state.best?.weights ?? weights };
  return { model, curve: state.curve, state };
}

function withVotes(dataset: Dataset, memories: readonly Memory[], passedOver: number): Dataset {
  if (memories.length === 0) return dataset;
  return dataset.map((fetch) => () => {
    const samples = fetch();
    return { ...samples, votes: votesOn(memories, samples, passedOver) };
  });
}

function isFinished(
  { curve, best }: TrainingState,
  { epochs, patience = Infinity }: TrainingSettings,
  budget: Budget,
): boolean {
  if (curve.length > 0 && budget.isSpent()) return true;
  return curve.length >= epochs || (best !== undefined && curve.length - best.epoch >= patience);
}

/**
 * Gives the mean loss. The order depends only on the seed and the epoch, so a resumed training draws the same. The cosine
 * schedule lowers the learning rate to zero by the last step or the time limit, which steadies a short training.
 */
async function runEpoch(
  epoch: number,
  training: Dataset,
  optimiser: Optimiser,
  { architecture, settings, budget, computeGradients, onBatch }: EpochContext,
): Promise<number> {
  const order = new Random('order', settings.seed, epoch).shuffled(training);
  let total = 0;
  let done = 0;
  while (done < order.length && !(done > 0 && budget.isSpent())) {
    const steps = await computeGradients(
      order.slice(done, done + settings.batchSize),
      `in epoch ${epoch}, after ${done} instances`,
    );
    const share = Math.max(
      (epoch - 1 + done / order.length) / settings.epochs,
      Math.min(1, budget.elapsed() / budget.seconds),
    );
    const decay = settings.schedule === 'cosine' ? (1 + Math.cos(Math.PI * share)) / 2 : 1;
    const gradients = meanGradients(optimiser.weights, steps, settings.clipNorm);
    stepOptimiser(optimiser, architecture, gradients, { ...settings, learningRate: settings.learningRate * decay });
    total += sumOf(steps.map(({ loss }) => loss));
    done += steps.length;
    onBatch?.({ epoch, loss: total / done, instancesDone: done });
  }
  return total / done;
}

/** Summed in the batch's order, so that threads cannot change the rounding. */
function meanGradients(weights: Weights, steps: readonly Gradient[], clipNorm: number = Infinity): Weights {
  const mean = zerosLike(weights);
  for (const { gradients } of steps) addScaled(mean, gradients, 1 / steps.length);
  const scale = clipNorm / normOf(mean);
  return scale < 1 ? mapWeights(mean, (values) => values.map((value) => scale * value)) : mean;
}

function copyOf(weights: Weights): Weights {
  return mapWeights(weights, (values) => values.slice());
}
