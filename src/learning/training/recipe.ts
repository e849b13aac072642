import { defaultsOf, type Option } from '../../base/options.js';
import { isInRange } from '../../base/range.js';
import { harmless, unread, type Unread } from '../../base/unread.js';
import type { Model, Origin } from '../model.js';
import { LOSS_NAMES } from './loss-names.js';
import { trainingOptions, settingsFault, type TrainingSettings as Settings } from './options.js';

/** How a model was trained. Its loss may be the name that a user's module gave. */
export type Recipe = Partial<Omit<Settings, 'loss'> & { readonly loss: string }>;

/** The options that a user gave. Null takes away what the recipe has. */
export type GivenSettings = { readonly [Name in keyof Settings]?: Settings[Name] | null };

const ARCHITECTURE = [
  'graph',
  'width',
  'heads',
  'rounds',
  'relaxationFeatures',
  'neighbourFeatures',
  'voteFeatures',
] as const;

/** The options that a model's origin records: all that shape it, but for those that it states elsewhere. */
export const LASTING_SETTINGS = Object.keys(trainingOptions).filter(
  (name) => !['loss', ...ARCHITECTURE, 'threads', 'backend'].includes(name),
) as Exclude<keyof Settings, 'loss'>[];

const STEPPING = ['patience', 'timeLimit', 'batchSize', 'learningRate', 'schedule', 'weightDecay', 'clipNorm'];

/** What fine-tuning takes from its model. */
export const RECIPE_OPTIONS = ['loss', ...ARCHITECTURE, ...LASTING_SETTINGS] as const;

const KEPT_AT_ZERO = RECIPE_OPTIONS.filter((name) => name !== 'epochs');
const KEEPS_NETWORK = 'fine-tuning keeps the network of its model';

export function recipeOf({ loss, architecture, origin }: Model): Recipe {
  const stated: Readonly<Record<string, unknown>> = { ...settingsIn(origin), ...architecture, loss };
  return picked(stated, RECIPE_OPTIONS);
}

/** Earlier releases recorded the defaults for a model that they only passed through. */
function settingsIn(origin?: Origin): Origin['settings'] | undefined {
  return origin?.settings?.epochs === 0 && origin.parent ? settingsIn(origin.parent) : origin?.settings;
}

/** The start's network, and otherwise what is given, then what the start was trained with, and then the defaults. */
export function settingsOf(given: GivenSettings, start?: Recipe): Settings {
  const defaults = defaultsOf(trainingOptions);
  // The start's limits would cut short the epochs that are asked for.
  const limits = given.epochs === undefined ? {} : { patience: undefined, timeLimit: undefined };
  const own = Object.entries(given).filter(([, value]) => value !== undefined);
  return {
    ...defaults,
    ...start,
    ...limits,
    ...Object.fromEntries(own.map(([name, value]) => [name, value ?? undefined])),
    ...(start && picked({ ...defaults, ...start }, ARCHITECTURE)),
  } as Settings;
}

/** Why a model cannot be tuned with the settings that it ends up with, if it cannot. */
export function tuningFault(settings: Settings): string | undefined {
  const { loss, epochs } = settings;
  if (epochs === 0) return undefined;
  // A model holds only the name of a loss that came from a module.
  if (typeof loss === 'string' && !LOSS_NAMES.includes(loss))
    return `the model was trained with the loss "${loss}" of a module; give that module, or another loss, as "loss"`;
  const damaged = LASTING_SETTINGS.find((name) => !isAllowed(trainingOptions[name], settings[name]));
  return damaged
    ? `the model is damaged: its ${damaged} cannot be ${JSON.stringify(settings[damaged])}`
    : settingsFault(settings)?.cause;
}

/** A recipe comes from a file, and has not been through the schema as a user's options have. */
function isAllowed({ schema }: Option<unknown>, value: unknown): boolean {
  if (value === undefined) return true;
  if (Array.isArray(schema.enum)) return schema.enum.includes(value);
  return schema.type === 'boolean' ? typeof value === 'boolean' : isInRange(value, schema);
}

/** Which options a training would ignore. */
export function unreadInTraining(given: GivenSettings, start: Recipe | undefined, hasValidation: boolean): Unread[] {
  const settings = settingsOf(given, start);
  const { loss, infoNce, graph, epochs, partlyFixed, backend, threads } = settings;
  const ofLoss = (names: readonly string[], lack: string): Unread[] =>
    unread(names, `the loss "${typeof loss === 'string' ? loss : loss.$module}" ${lack}`, 'loss');
  const differing = (names: readonly (keyof Settings)[], cause: string, ...by: string[]): Unread[] =>
    names.flatMap((name) =>
      given[name] === undefined || given[name] === settingsOf({}, start)[name] ? [] : unread([name], cause, ...by),
    );
  const isContrastive = loss === 'cl' || loss === 'cl+wce';
  return [
    ...ofLoss(isContrastive ? [] : ['temperature', ...(infoNce ? ['infoNce'] : [])], 'has no contrastive term of ours'),
    ...ofLoss(loss === 'wce' || loss === 'cl' ? ['lambda'] : [], 'has only one term'),
    ...ofLoss(loss === 'cl+wce' ? [] : ['crossEntropyOn'], 'is not "cl+wce"'),
    ...ofLoss(loss === 'cl' && !partlyFixed && !hasValidation ? ['energyScale'] : [], 'weighs no positives'),
    ...(graph === 'tripartite'
      ? unread(['rounds'], 'the graph "tripartite" always has four rounds', 'graph')
      : unread(['heads'], `the graph "${graph}" has no attention`, 'graph')),
    ...(graph === 'bipartite'
      ? [
          ...unread(['partlyFixed'], 'the graph "bipartite" always learns from its own dives', 'graph'),
          ...harmless(unread(['backend'], 'the graph "bipartite" always runs on our kernels', 'graph')),
        ]
      : []),
    ...harmless(unread(backend === 'tensorflow' && threads > 1 ? ['threads'] : [], 'TensorFlow uses all cores')),
    ...unread(epochs === 0 ? STEPPING : [], 'with 0 epochs nothing is trained', 'epochs'),
    ...(start ? differing(ARCHITECTURE, KEEPS_NETWORK, 'startFrom') : []),
    ...(start && epochs === 0 ? differing(KEPT_AT_ZERO, 'with 0 epochs the model stays as it is', 'epochs') : []),
  ];
}

export function unreadWithUnknownStart(): Unread[] {
  return unread(ARCHITECTURE, KEEPS_NETWORK);
}

function picked(values: Readonly<Record<string, unknown>>, names: readonly string[]): Recipe {
  return Object.fromEntries(names.flatMap((name) => (values[name] === undefined ? [] : [[name, values[name]]])));
}
