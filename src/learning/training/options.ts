import { choice, choiceOrModule, flag, integer, number, optional, type ValuesOf } from '../../base/options.js';
import { GRAPH_KINDS, MAX_ROUNDS, MAX_WIDTH } from '../architecture.js';
import { backendOptions } from '../network/backend-names.js';
import { LOSS_NAMES } from './loss-names.js';

/** The settings of a training, for the stage and the library. The defaults are the paper's. */
export const trainingOptions = {
  loss: choiceOrModule(LOSS_NAMES, 'cl+wce'),
  lambda: number({ default: 1, minimum: 0 }),
  energyScale: number({ default: 1, exclusiveMinimum: 0 }),
  infoNce: flag(false),
  temperature: optional(number({ exclusiveMinimum: 0 })),
  crossEntropyOn: choice(['shared', 'all'], 'shared'),
  partlyFixed: flag(false),
  graph: choice(GRAPH_KINDS, 'tripartite'),
  width: integer({ default: 64, minimum: 8, maximum: MAX_WIDTH }),
  heads: integer({ default: 8, minimum: 1 }),
  rounds: integer({ default: 12, minimum: 1, maximum: MAX_ROUNDS }),
  relaxationFeatures: flag(false),
  neighbourFeatures: flag(false),
  voteFeatures: flag(false),
  memory: number({ default: 16, minimum: 0 }),
  epochs: integer({ default: 100, minimum: 0 }),
  patience: optional(integer({ minimum: 1 })),
  timeLimit: optional(number({ exclusiveMinimum: 0 })),
  batchSize: integer({ default: 16, minimum: 1 }),
  learningRate: number({ default: 1e-5, exclusiveMinimum: 0 }),
  schedule: choice(['constant', 'cosine'], 'constant'),
  weightDecay: number({ default: 0.01, minimum: 0 }),
  clipNorm: optional(number({ exclusiveMinimum: 0 })),
  seed: integer({ default: 0 }),
  threads: integer({ default: 1, minimum: 1 }),
  ...backendOptions,
};

export type TrainingSettings = ValuesOf<typeof trainingOptions>;

/** Why these settings do not go together, if they do not. */
export function settingsFault(settings: TrainingSettings): { option: string; cause: string } | undefined {
  const { voteFeatures, memory, graph, loss } = settings;
  if (voteFeatures && memory === 0) return { option: 'voteFeatures', cause: 'voteFeatures needs a memory above 0' };
  if (graph !== 'bipartite' || loss === 'wce') return undefined;
  return {
    option: 'graph',
    cause: 'the graph "bipartite" learns from one solution at a time, so it needs the loss "wce"',
  };
}
