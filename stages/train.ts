import { formatCsv } from '../src/files/csv.js';
import { LOSS_NAMES } from '../src/learning/loss-names.js';
import type { Epoch } from '../src/learning/training.js';
import { architectureFault } from '../src/learning/weights.js';
import { choice, flag, integer, number } from '../src/runner/options.js';
import { defineStage, many } from '../src/runner/stage.js';
import { model, samples } from './artifacts.js';
import { refuseTestInstances } from './splits.js';

/** Fits the network to the samples. The defaults are the paper's. */
export const train = defineStage({
  kind: 'train',
  options: {
    loss: choice(LOSS_NAMES, 'cl+wce'),
    lambda: number({ default: 1, minimum: 0 }),
    energyScale: number({ default: 1, exclusiveMinimum: 0 }),
    infoNce: flag(false),
    width: integer({ default: 64, minimum: 8, maximum: 1024 }),
    heads: integer({ default: 8, minimum: 1 }),
    epochs: integer({ default: 100, minimum: 0 }),
    batchSize: integer({ default: 16, minimum: 1 }),
    learningRate: number({ default: 1e-5, exclusiveMinimum: 0 }),
    schedule: choice(['constant', 'cosine'], 'constant'),
    weightDecay: number({ default: 0.01, minimum: 0 }),
    seed: integer({ default: 0 }),
  },
  inputs: { samples: many(samples, { refuses: refuseTestInstances }) },
  output: model,
  check(options) {
    const cause = architectureFault(options);
    return cause === undefined ? undefined : { option: cause.startsWith('heads') ? 'heads' : 'width', cause };
  },
  async run(inputs, options, context) {
    const training = await import('../src/learning/training.js');
    const curve: Epoch[] = [];
    const trained = await training.train(
      inputs.samples.map(({ load }) => load),
      options,
      (epoch) => {
        curve.push(epoch);
        context.progress(`epoch ${epoch.epoch}/${options.epochs}, loss ${epoch.loss.toPrecision(5)}`);
        context.report({ finalLoss: epoch.loss });
      },
    );
    context.publish('training.csv', formatCsv(curve));
    context.publish('model.json', model.encode(trained));
    return trained;
  },
});
