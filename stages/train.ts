import { formatCsv } from '../src/base/files/csv.js';
import { storedFormat } from '../src/base/files/stored-format.js';
import { choice, choiceOrModule, file, flag, integer, number, optional } from '../src/base/options.js';
import {
  architectureFault,
  architectureOf,
  GRAPH_KINDS,
  MOST_ROUNDS,
  MOST_WIDTH,
} from '../src/learning/architecture.js';
import { readModel } from '../src/learning/model.js';
import { LOSS_NAMES } from '../src/learning/training/loss-names.js';
import type { TrainingRequest, TrainingState } from '../src/learning/training/training.js';
import { defineStage, many, maybe, one, type TaskContext } from '../src/runner/stage.js';
import { model, samples } from './common/artifacts.js';
import { backendOptions, backendTools } from './common/backend.js';
import { refuseTestInstances } from './common/splits.js';

const stateFormat = storedFormat<TrainingState>('training-state', 1);

/** Fits the network to the samples. The defaults are the paper's. */
export const train = defineStage({
  kind: 'train',
  options: {
    loss: choiceOrModule(LOSS_NAMES, 'cl+wce'),
    lambda: number({ default: 1, minimum: 0 }),
    energyScale: number({ default: 1, exclusiveMinimum: 0 }),
    infoNce: flag(false),
    graph: choice(GRAPH_KINDS, 'tripartite'),
    width: integer({ default: 64, minimum: 8, maximum: MOST_WIDTH }),
    heads: integer({ default: 8, minimum: 1 }),
    rounds: integer({ default: 12, minimum: 1, maximum: MOST_ROUNDS }),
    relaxationFeatures: flag(false),
    neighbourFeatures: flag(false),
    startFrom: optional(file()),
    epochs: integer({ default: 100, minimum: 0 }),
    patience: optional(integer({ minimum: 1 })),
    batchSize: integer({ default: 16, minimum: 1 }),
    learningRate: number({ default: 1e-5, exclusiveMinimum: 0 }),
    schedule: choice(['constant', 'cosine'], 'constant'),
    weightDecay: number({ default: 0.01, minimum: 0 }),
    clipNorm: optional(number({ exclusiveMinimum: 0 })),
    seed: integer({ default: 0 }),
    threads: integer({ default: 1, minimum: 1 }),
    ...backendOptions,
  },
  inputs: {
    samples: many(samples, { refuses: refuseTestInstances }),
    validation: maybe(many(samples, { refuses: refuseTestInstances })),
    start: maybe(one(model)),
  },
  output: model,
  check(options, given) {
    if (options.patience && !given.has('validation'))
      return { option: 'patience', cause: 'patience needs the input "validation"' };
    if (options.startFrom && given.has('start'))
      return { option: 'startFrom', cause: 'there is both the option "startFrom" and the input "start"; keep one' };
    return architectureFault(architectureOf(options));
  },
  tools: backendTools,
  cores: ({ threads }) => threads,
  async run(inputs, options, context) {
    const training = await import('../src/learning/training/training.js');
    const request = {
      training: inputs.samples.map(({ load }) => load),
      validation: inputs.validation?.map(({ load }) => load),
      start: options.startFrom ? readModel(options.startFrom.$file) : inputs.start,
      ...follow(context, options.epochs),
    };
    const { model: trained, curve } = await training.train(request, options);
    const { epoch: keptEpoch, brier } = trained.origin;
    context.report({ epochsRun: curve.length, keptEpoch, finalLoss: curve.at(-1)?.loss ?? '', brier: brier ?? '' });
    context.publish('training.csv', formatCsv(curve));
    context.publish('model.json', model.encode(trained));
    return trained;
  },
});

/** Shows the training as it goes, and keeps a checkpoint after each epoch. */
function follow(context: TaskContext, epochs: number): Partial<TrainingRequest> {
  const saved = context.lastCheckpoint();
  const resumeFrom = saved === undefined ? undefined : stateFormat.decode(saved, 'the checkpoint');
  if (resumeFrom) context.report({ resumedAfterEpoch: resumeFrom.curve.length });
  let [score, where] = ['', ''];
  return {
    resumeFrom,
    onBackend({ name, reason }) {
      context.report({ backend: name, backendReason: reason });
      context.note(`trained on the back end ${name}, as ${reason}`);
      where = ` (${name})`;
    },
    onBatch: ({ epoch, loss }) =>
      context.progress(`epoch ${epoch}/${epochs}, loss ${loss.toPrecision(5)}${score}${where}`),
    onEpoch(state) {
      context.checkpoint(stateFormat.encode(state));
      const brier = state.curve.at(-1)?.brier;
      if (brier !== undefined) score = `, Brier ${brier.toPrecision(4)}, best in epoch ${state.best?.epoch}`;
    },
  };
}
