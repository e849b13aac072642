import { methodOptionsOf, solverOptions } from '../../stages/common/solving.js';
import { InputError } from '../base/input-error.js';
import { choice, number, optional } from '../base/options.js';
import { isRecord } from '../base/record.js';
import {
  BASELINE_NAMES,
  LEARNED_METHOD_NAMES,
  METHOD_NAMES,
  type BaselineName,
  type LearnedMethodName,
  type MethodOptionName,
} from '../methods/registry.js';
import type { SolveSettings } from '../methods/solve.js';
import { inSense } from '../problem/problem.js';
import type { SolverName } from '../solvers/registry.js';
import { checked, checkedModel, checkedProblem } from './checks.js';
import type { Model, Problem } from './files.js';
import { resultOf } from './outcome.js';
import type { SolveResult, TracePoint } from './solve-result.js';
import { limitsWithDefault, SolveThread } from './solve-thread.js';

/** Each is the flag of `mbqp solve` with that name, and has its default. */
export interface SolveOptions extends Readonly<Partial<Record<MethodOptionName, number>>> {
  readonly solver?: SolverName;
  /** A method that needs no model. */
  readonly method?: BaselineName;
  readonly model?: Model;
  readonly strategy?: LearnedMethodName;
  /** In seconds: 10, or none if `iterations` is given. */
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly threads?: number;
  readonly seed?: number;
  /** The solver's own settings, such as `strategies` for the search. */
  readonly parameters?: Readonly<Record<string, string | number | boolean>>;
  readonly formulation?: string;
  readonly onIncumbent?: (incumbent: TracePoint) => void;
  /** Called with each line of the solver's log. */
  readonly onLog?: (line: string) => void;
  /** Ends the solve early, with the best solution so far. */
  readonly signal?: AbortSignal;
}

const OPTIONS = {
  ...solverOptions,
  ...methodOptionsOf(METHOD_NAMES),
  method: optional(choice(BASELINE_NAMES)),
  strategy: optional(choice(LEARNED_METHOD_NAMES)),
  timeLimit: optional(number({ exclusiveMinimum: 0 })),
};

/** Keeps a thread, its compiled code and a model between solves. */
export interface WarmSolver {
  /** The options add to those that the solver was opened with. Calls that overlap are served in turn. */
  solve(problem: Problem, options?: SolveOptions): Promise<SolveResult>;
  /** Waits for the calls that were made, and frees the thread. */
  close(): Promise<void>;
}

/** Finds a good solution, on a thread of its own. */
export async function solve(problem: Problem, options: SolveOptions = {}): Promise<SolveResult> {
  const thread = new SolveThread();
  return solveOn(thread, problem, options).finally(() => thread.close());
}

/** Takes a few seconds, after which a solve starts at once and at full speed. */
export async function openSolver(defaults: SolveOptions = {}): Promise<WarmSolver> {
  const settings = settingsOf('openSolver', defaults);
  const thread = new SolveThread();
  await thread.load(settings);
  await thread.rehearse();
  let last: Promise<unknown> = Promise.resolve();
  let isClosed = false;
  return {
    async solve(problem, options = {}) {
      if (isClosed) throw new InputError('solve: the solver is closed');
      if (!isRecord(options)) throw new InputError('solve: the options must be an object');
      const result = last.then(() => solveOn(thread, problem, { ...defaults, ...options }));
      last = result.catch(() => {});
      return result;
    },
    async close() {
      isClosed = true;
      await last;
      await thread.close();
    },
  };
}

async function solveOn(thread: SolveThread, problem: Problem, options: SolveOptions): Promise<SolveResult> {
  const whole = checkedProblem('solve', problem);
  const onIncumbent = ({ time, objective }: TracePoint): void =>
    options.onIncumbent?.({ time, objective: inSense(whole.sense, objective) });
  const settings = { ...settingsOf('solve', options), onIncumbent, onLog: options.onLog };
  const outcome = await thread.solve(whole, settings, { stop: options.signal });
  return resultOf(whole, outcome);
}

function settingsOf(caller: string, options: SolveOptions): SolveSettings {
  const settings = checked(caller, OPTIONS, options, ['model', 'onIncumbent', 'onLog', 'signal']);
  const model = options.model && checkedModel(caller, options.model);
  return { ...settings, model, limits: limitsWithDefault(settings) };
}
