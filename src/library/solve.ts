import { choice, integer, number, optional, scalars } from '../base/options.js';
import {
  BASELINE_NAMES,
  LEARNED_METHOD_NAMES,
  type BaselineName,
  type LearnedMethodName,
} from '../methods/registry.js';
import { inSense } from '../problem/problem.js';
import { SOLVER_NAMES, type SolverName } from '../solvers/registry.js';
import { checked, checkedModel, checkedProblem } from './checks.js';
import type { Model, Problem } from './files.js';
import { resultOf } from './outcome.js';
import type { SolveResult, TracePoint } from './solve-result.js';
import { limitsWithDefault, SolveThread } from './solve-thread.js';

/** Each is the flag of `mbqp solve` with that name, and has its default. */
export interface SolveOptions {
  readonly solver?: SolverName;
  /** A method that needs no model. */
  readonly method?: BaselineName;
  readonly model?: Model;
  readonly strategy?: LearnedMethodName;
  readonly fixRatio?: number;
  readonly steps?: number;
  /** In seconds: 10, or none if `iterations` is given. */
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly threads?: number;
  readonly seed?: number;
  /** The solver's own settings. */
  readonly parameters?: Readonly<Record<string, string | number | boolean>>;
  readonly onIncumbent?: (incumbent: TracePoint) => void;
  /** Ends the solve early, with the best solution so far. */
  readonly signal?: AbortSignal;
}

const OPTIONS = {
  solver: choice(SOLVER_NAMES, 'search'),
  method: optional(choice(BASELINE_NAMES)),
  strategy: optional(choice(LEARNED_METHOD_NAMES)),
  fixRatio: optional(number({ minimum: 0, maximum: 1 })),
  steps: optional(integer({ minimum: 1 })),
  timeLimit: optional(number({ exclusiveMinimum: 0 })),
  iterations: optional(integer({ minimum: 1 })),
  threads: integer({ default: 1, minimum: 1 }),
  seed: integer({ default: 0, minimum: 0 }),
  parameters: optional(scalars()),
};

/** Finds a good solution, on a thread of its own. */
export async function solve(problem: Problem, options: SolveOptions = {}): Promise<SolveResult> {
  const whole = checkedProblem('solve', problem);
  const settings = checked('solve', OPTIONS, options, ['model', 'onIncumbent', 'signal']);
  const model = options.model && checkedModel('solve', options.model);
  const outcome = await new SolveThread().solve(
    whole,
    {
      ...settings,
      model,
      limits: limitsWithDefault(settings),
      onIncumbent: ({ time, objective }) => options.onIncumbent?.({ time, objective: inSense(whole.sense, objective) }),
    },
    { stop: options.signal },
  );
  return resultOf(whole, outcome);
}
