import type { SolverName } from '../solvers/registry.js';
import type { Baseline, LearnedMethod } from './method.js';

/** What must be known of a method before its file is loaded. */
interface MethodTraits {
  readonly needsModel?: boolean;
  readonly usesFixRatio?: boolean;
  readonly usesRadius?: boolean;
  readonly usesSteps?: boolean;
  readonly usesLookahead?: boolean;
  /** Whether it starts from a relaxation. For a learned method, the model decides that. */
  readonly usesRelaxation?: boolean;
  /** The solver that it calls, whichever one is asked for. */
  readonly solver?: SolverName;
  /** Whether a pipeline runs it with each of the solver's formulations and reports the strongest, as the paper does. */
  readonly triesFormulations?: boolean;
}

interface BaselineEntry extends MethodTraits {
  readonly needsModel?: false;
  load(): Promise<{ readonly solve: Baseline }>;
}

interface LearnedEntry extends MethodTraits {
  readonly needsModel: true;
  /** Without `nameInTables`, tables call it LOSS+NAME. */
  load(): Promise<{ readonly solve: LearnedMethod; readonly nameInTables?: (loss: string) => string }>;
}

// Each method is hashed alone, with its line, so a change to one reruns only the tasks that use it.
// The rest of this file is in no hash, and must hold nothing that could change a result.
const ENTRIES = {
  solver: { load: () => import('./solver-alone.js'), triesFormulations: true },
  rens: { load: () => import('./rens.js'), triesFormulations: true, usesRelaxation: true },
  'rens-qp': { load: () => import('./rens-qp.js'), usesRelaxation: true },
  undercover: { load: () => import('./undercover.js'), triesFormulations: true, usesRelaxation: true },
  'relax-search': { load: () => import('./relax-search.js'), usesRelaxation: true, usesFixRatio: true },
  surco: { load: () => import('./surco.js') },
  degree: { load: () => import('./degree.js'), usesFixRatio: true },
  'stepwise-degree': { load: () => import('./stepwise-degree.js'), usesSteps: true, usesLookahead: true },
  search: { load: () => import('./solver-alone.js'), solver: 'search' },
  dive: { load: () => import('./dive.js'), needsModel: true, usesFixRatio: true },
  repair: { load: () => import('./repair.js'), needsModel: true, usesFixRatio: true },
  pas: { load: () => import('./pas.js'), needsModel: true, usesFixRatio: true, usesRadius: true },
  stepwise: { load: () => import('./stepwise.js'), needsModel: true, usesSteps: true },
  recall: { load: () => import('./recall.js'), needsModel: true },
  hints: { load: () => import('./hints.js'), needsModel: true },
} satisfies Record<string, BaselineEntry | LearnedEntry>;

export type MethodName = keyof typeof ENTRIES;
export type LearnedMethodName = {
  [Name in MethodName]: (typeof ENTRIES)[Name] extends LearnedEntry ? Name : never;
}[MethodName];
export type BaselineName = Exclude<MethodName, LearnedMethodName>;

export const METHODS: Readonly<Record<BaselineName, BaselineEntry> & Record<LearnedMethodName, LearnedEntry>> = ENTRIES;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
export const BASELINE_NAMES = METHOD_NAMES.filter((name) => !METHODS[name].needsModel) as BaselineName[];
export const LEARNED_METHOD_NAMES = METHOD_NAMES.filter((name) => METHODS[name].needsModel) as LearnedMethodName[];
