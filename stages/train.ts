import { formatCsv } from '../src/base/files/csv.js';
import { storedFormat } from '../src/base/files/stored-format.js';
import { InputError } from '../src/base/input-error.js';
import { file, flag, optional } from '../src/base/options.js';
import { unread } from '../src/base/unread.js';
import { trainingCurve, type Phase } from '../src/evaluation/report/attachments.js';
import { architectureFault, architectureOf } from '../src/learning/architecture.js';
import { rememberedBy } from '../src/learning/memory/memory.js';
import { readModel } from '../src/learning/model.js';
import { trainingOptions, settingsFault, type TrainingSettings } from '../src/learning/training/options.js';
import {
  RECIPE_OPTIONS,
  recipeOf,
  settingsOf,
  tuningFault,
  unreadInTraining,
  unreadWithUnknownStart,
} from '../src/learning/training/recipe.js';
import type { TrainingRequest, TrainingState } from '../src/learning/training/training.js';
import { defineStage, many, maybe, one, type RungContext, type TaskContext } from '../src/runner/stage.js';
import { model, samples } from './common/artifacts.js';
import { backendTools, gpusToTrain } from './common/backend.js';
import { startsOf } from './common/planned-models.js';
import { refuseTestInstances } from './common/splits.js';

const stateFormat = storedFormat<TrainingState>('training-state', 1);

/** Fits the network to the samples. */
export const train = defineStage({
  kind: 'train',
  options: {
    ...trainingOptions,
    startFrom: optional(file()),
    keepMemories: flag(false),
  },
  inputs: {
    samples: many(samples, { refuses: refuseTestInstances }),
    validation: maybe(many(samples, { refuses: refuseTestInstances })),
    start: maybe(one(model)),
  },
  output: model,
  phaseOf: (): Phase => 'training',
  leavesUnset: ({ startFrom }, given) => (startFrom || given.has('start') ? RECIPE_OPTIONS : []),
  check(options, given) {
    if (options.patience && !given.has('validation'))
      return { option: 'patience', cause: 'patience needs the input "validation"' };
    if (options.startFrom && given.has('start'))
      return { option: 'startFrom', cause: 'there is both the option "startFrom" and the input "start"; keep one' };
    if (options.startFrom || given.has('start')) return undefined;
    const fault = settingsFault(options);
    return fault ?? architectureFault(architectureOf(options));
  },
  unreadWith(options, inputs) {
    const starts = startsOf(options, inputs);
    const settings = starts?.map((start) => settingsOf(options, start)) ?? [options];
    const [fault] = settings.flatMap((each) => tuningFault(each) ?? []);
    if (fault) throw new InputError(fault);
    const isPooled = inputs.samples?.every(({ stage }) => stage.uses === 'solver-pool');
    return [
      ...unread(starts ? [] : ['keepMemories'], 'there is no model to go on from'),
      ...(starts?.length === 0 ? unreadWithUnknownStart() : []),
      ...(starts ?? [undefined]).flatMap((start) => unreadInTraining(options, start, 'validation' in inputs)),
      ...unread(
        isPooled && !starts && options.relaxationFeatures ? ['relaxationFeatures'] : [],
        'the samples of solver-pool have no relaxation',
      ),
    ];
  },
  tools: backendTools,
  gpus: gpusToTrain,
  cores: ({ threads }) => threads,
  seconds: ({ timeLimit }) => timeLimit ?? undefined,
  async run(inputs, given, context) {
    const training = await import('../src/learning/training/training.js');
    const start = given.startFrom ? readModel(given.startFrom.$file) : inputs.start;
    const options = settingsOf(given, start && recipeOf(start));
    const fault = tuningFault(options);
    if (fault) throw new InputError(fault);
    const { rung } = context;
    const pausesAt = rung && pauseOf(rung, options);
    const settings = rung && pausesAt ? { ...options, [rung.option]: rung.fullBudget } : options;
    const request = {
      pausesAt,
      training: inputs.samples.map(({ load }) => load),
      validation: inputs.validation?.map(({ load }) => load),
      start,
      keepMemories: given.keepMemories,
      ...follow(context, options.epochs),
    };
    const { model: trained, curve, state } = await training.train(request, settings);
    if (pausesAt) rung.keepState(stateFormat.encode(state));
    const { epoch: keptEpoch, brier } = trained.origin;
    context.report({ epochsRun: curve.length, keptEpoch, finalLoss: curve.at(-1)?.loss ?? '', brier: brier ?? '' });
    context.report({ remembered: rememberedBy(trained.memories) });
    context.measure({ brier: brier ?? '', finalLoss: curve.at(-1)?.loss ?? '' });
    context.attach(trainingCurve, { epochs: curve });
    context.publish('training.csv', formatCsv(curve));
    context.publish('model.json', model.encode(trained));
    return trained;
  },
});

/** A rung is the first part of the whole training. With any other option for its budget, it starts afresh. */
function pauseOf(
  { option }: RungContext,
  { epochs, timeLimit = Infinity }: TrainingSettings,
): TrainingRequest['pausesAt'] {
  if (option === 'epochs') return ({ curve }) => curve.length >= epochs;
  return option === 'timeLimit' ? ({ seconds = 0 }) => seconds >= timeLimit : undefined;
}

/** Shows the training as it goes, and keeps a checkpoint after each epoch. */
function follow(context: TaskContext, epochs: number): Partial<TrainingRequest> {
  const saved = context.lastCheckpoint() ?? context.rung?.previousState();
  const resumeFrom = saved === undefined ? undefined : stateFormat.decode(saved, 'the checkpoint');
  if (resumeFrom) context.report({ resumedAfterEpoch: resumeFrom.curve.length });
  let score = '';
  let where = '';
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
