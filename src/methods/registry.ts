import type { Range } from '../base/range.js';
import type { SolverName } from '../solvers/registry.js';
import { DEFAULT_FIX_RATIO, DEFAULT_STEPS, type Baseline, type LearnedMethod } from './method.js';

/** A number that steers a method. It becomes a flag of `mbqp solve`, and an option of the library and of a stage. */
export interface MethodOption extends Range {
  readonly default: number;
  /** For the help, editors and the manual. It is in no hash, so a better wording reruns nothing. */
  readonly meaning: string;
}

/** What must be known of a method before its file is loaded. */
interface MethodTraits {
  /** Methods that have an option of the same name share its declaration. */
  readonly options?: Readonly<Record<string, MethodOption>>;
  /** Whether it takes integers as they are. Any other method sees their bits. */
  readonly takesIntegers?: boolean;
  /** Whether it starts from a relaxation. For a learned method, the model decides that. */
  readonly usesRelaxation?: boolean;
  /** The solver that it calls, whichever one is asked for. */
  readonly solver?: SolverName;
  /** Whether a pipeline runs it with each of the solver's formulations and reports the strongest, as the paper does. */
  readonly triesFormulations?: boolean;
}

interface BaselineEntry<Option extends string> extends MethodTraits {
  readonly needsModel?: false;
  load(): Promise<{ readonly solve: Baseline<Option> }>;
}

interface LearnedEntry<Option extends string> extends MethodTraits {
  readonly needsModel: true;
  /** LOSS stands for its model's loss, by which the paper calls its variants. Unless given, it is LOSS+NAME. */
  readonly nameInTables?: string;
  load(): Promise<{ readonly solve: LearnedMethod<Option> }>;
}

const SHARE = { minimum: 0, maximum: 1 };
const fixRatio = { ...SHARE, default: DEFAULT_FIX_RATIO, meaning: 'The share of the binaries to fix' };
const steps: MethodOption = {
  type: 'integer',
  minimum: 1,
  default: DEFAULT_STEPS,
  meaning: 'The predictions of a stepwise dive',
};
const radius = { ...SHARE, default: 0.05, meaning: 'The share of its guesses that `pas` may overturn' };
const lookahead = { ...SHARE, default: 1, meaning: 'The weight of the products in `stepwise-degree`' };

// Each method is hashed alone, with its line, so a change to one reruns only the tasks that use it.
// The rest of this file is in no hash, and must hold nothing that could change a result.
const ENTRIES = {
  solver: { load: () => import('./solver-alone.js'), triesFormulations: true, takesIntegers: true },
  rens: { load: () => import('./rens.js'), triesFormulations: true, takesIntegers: true, usesRelaxation: true },
  'rens-qp': { load: () => import('./rens-qp.js'), usesRelaxation: true },
  undercover: {
    load: () => import('./undercover.js'),
    triesFormulations: true,
    takesIntegers: true,
    usesRelaxation: true,
  },
  'relax-search': { load: () => import('./relax-search.js'), usesRelaxation: true, options: { fixRatio } },
  surco: { load: () => import('./surco.js') },
  degree: { load: () => import('./degree.js'), options: { fixRatio } },
  'stepwise-degree': { load: () => import('./stepwise-degree.js'), options: { steps, lookahead } },
  search: { load: () => import('./solver-alone.js'), solver: 'search', takesIntegers: true },
  dive: { load: () => import('./dive.js'), needsModel: true, nameInTables: 'LOSS', options: { fixRatio } },
  repair: { load: () => import('./repair.js'), needsModel: true, options: { fixRatio } },
  pas: { load: () => import('./pas.js'), needsModel: true, options: { fixRatio, radius } },
  stepwise: { load: () => import('./stepwise.js'), needsModel: true, nameInTables: 'stepwise', options: { steps } },
  recall: { load: () => import('./recall.js'), needsModel: true, nameInTables: 'recall' },
  hints: { load: () => import('./hints.js'), needsModel: true },
} as const;

type Entries = typeof ENTRIES;
type OptionOf<Entry> = Entry extends { options: infer Options } ? keyof Options & string : never;

export type MethodName = keyof Entries;
export type LearnedMethodName = {
  [Name in MethodName]: Entries[Name] extends { needsModel: true } ? Name : never;
}[MethodName];
export type BaselineName = Exclude<MethodName, LearnedMethodName>;
export type MethodOptionName = OptionOf<Entries[MethodName]>;

/** Its type checks that each method reads only the options that its line declares. */
export const METHODS: { readonly [Name in BaselineName]: BaselineEntry<OptionOf<Entries[Name]>> } & {
  readonly [Name in LearnedMethodName]: LearnedEntry<OptionOf<Entries[Name]>>;
} = ENTRIES;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
export const BASELINE_NAMES = METHOD_NAMES.filter((name) => !METHODS[name].needsModel) as BaselineName[];
export const LEARNED_METHOD_NAMES = METHOD_NAMES.filter((name) => METHODS[name].needsModel) as LearnedMethodName[];
export const METHOD_OPTIONS = optionsOf(METHOD_NAMES);
export const METHOD_OPTION_NAMES = METHOD_OPTIONS.map(([name]) => name);

/** The options that any of these methods has. */
export function optionsOf(methods: readonly MethodName[]): [MethodOptionName, MethodOption][] {
  const all = methods.flatMap((method) => Object.entries(METHODS[method].options ?? {}));
  return [...new Map(all as [MethodOptionName, MethodOption][])];
}
