import { InputError } from '../../src/base/input-error.js';
import { integer, number, optional, text } from '../../src/base/options.js';
import type { Unread } from '../../src/base/unread.js';
import type { Phase } from '../../src/evaluation/report/attachments.js';
import { formatSolution } from '../../src/formats/solution-file.js';
import type { Run, RunSettings } from '../../src/methods/clock.js';
import type { Relaxation, TimedRelaxation } from '../../src/methods/common/relaxation.js';
import { DEFAULT_FIX_RATIO, DEFAULT_LOOKAHEAD, DEFAULT_RADIUS, DEFAULT_STEPS } from '../../src/methods/method.js';
import { METHODS, type MethodName } from '../../src/methods/registry.js';
import { unreadByMethod } from '../../src/methods/unread.js';
import { inSense, type Problem } from '../../src/problem/problem.js';
import type { Labels, OptionFault, PlannedInputs, TaskContext, Tool } from '../../src/runner/stage.js';
import { SOLVERS } from '../../src/solvers/registry.js';
import { overriddenBySettings } from './choices.js';
import { solverOptions, type SolverOptions } from './solving.js';
import { methodTool, solverTool } from './versions.js';

/** The options of the stages whose runs are compared. */
export const runOptions = {
  ...solverOptions,
  fixRatio: optional(number({ minimum: 0, maximum: 1 })),
  steps: optional(integer({ minimum: 1 })),
  name: optional(text()),
};

type MethodNumbers = Pick<RunSettings, 'steps' | 'lookahead' | 'fixRatio' | 'radius'>;

/** A number must come from one place. */
export function checkOneSource(options: MethodNumbers, given: ReadonlySet<string>): OptionFault | undefined {
  if (options.fixRatio !== undefined && given.has('fixRatio'))
    return { option: 'fixRatio', cause: '"fixRatio" is both an option and an input; keep one' };
  if (!given.has('settings')) return undefined;
  const option = (['steps', 'lookahead', 'fixRatio'] as const).find(
    (name) => options[name] !== undefined || given.has(name),
  );
  return option && { option, cause: `the input "settings" gives "${option}" too; keep one` };
}

/** The tasks of all instances share their options, and so these. */
const unreadByOptions = new WeakMap<SolverOptions, Unread[]>();

/** What a run would ignore of its options, and of its inputs but the relaxation. */
export function unreadInRun(method: MethodName, options: SolverOptions, inputs: PlannedInputs): Unread[] {
  let own = unreadByOptions.get(options);
  if (!own) {
    own = unreadByMethod(method, options).flatMap((fault) =>
      fault.name === 'fixRatio' ? [fault, { ...fault, isInput: true }] : fault,
    );
    unreadByOptions.set(options, own);
  }
  return inputs.settings ? [...own, ...overriddenBySettings(method, options.solver, inputs)] : own;
}

/** How a method is to run. */
export interface Way {
  readonly numbers: Required<MethodNumbers>;
  readonly solving: SolverOptions;
}

/** The best of the input `settings` for the method and its solver, or else what is given. */
export function wayOf(
  method: MethodName,
  options: SolverOptions & MethodNumbers,
  ranked?: readonly RunSettings[],
): Way {
  const own = solverOptionsFor(method, options);
  const { solver } = own;
  const chosen = ranked?.find((each) => each.method === method && each.solver === solver);
  if (ranked && !chosen) throw new InputError(`the input "settings" holds no trial of "${method}" with "${solver}"`);
  const {
    steps = DEFAULT_STEPS,
    lookahead = DEFAULT_LOOKAHEAD,
    fixRatio = DEFAULT_FIX_RATIO,
    radius = DEFAULT_RADIUS,
  } = chosen ?? options;
  const parameters = chosen?.parameters ? { ...own.parameters, ...chosen.parameters } : own.parameters;
  const solving = { ...own, parameters, formulation: chosen?.formulation ?? own.formulation };
  return { numbers: { steps, lookahead, fixRatio, radius }, solving };
}

/** The part of a way that the method reads. */
export function settingsOf(method: MethodName, { numbers, solving }: Way): RunSettings {
  const { usesSteps, usesLookahead, usesFixRatio, usesRadius } = METHODS[method];
  const { steps, lookahead, fixRatio, radius } = numbers;
  const { solver, parameters, formulation } = solving;
  return {
    method,
    solver,
    ...(usesSteps && { steps }),
    ...(usesLookahead && { lookahead }),
    ...(usesFixRatio && { fixRatio }),
    ...(usesRadius && { radius }),
    ...(parameters && { parameters }),
    ...(formulation && { formulation }),
  };
}

/** The input `relaxation`, with the time that its task reported. */
export function timedRelaxation(relaxation: Relaxation | undefined, context: TaskContext): TimedRelaxation | undefined {
  return relaxation && { ...relaxation, seconds: Number(context.factsOf('relaxation').seconds) };
}

/** Leaves the run's result where people can read it. */
export function published(run: Run, problem: Problem, context: TaskContext): Run {
  const last = run.trace.at(-1);
  context.report({ status: run.status, ...(run.refusal && { refusal: run.refusal }) });
  context.report({
    ...(run.startSeconds && { startSeconds: Number(run.startSeconds.toFixed(4)) }),
    ...(run.rejected && { rejected: run.rejected }),
  });
  context.report({ ...run.statistics, ...(run.bound !== undefined && { bound: inSense(run.sense, run.bound) }) });
  if (last && run.best) {
    context.report({ objective: inSense(run.sense, last.objective), foundAt: Number(last.time.toFixed(4)) });
    context.publish('best.sol', formatSolution(problem, { x: run.best, objective: last.objective }));
  }
  return run;
}

/** The options for the solver that the method calls. Those that were meant for another are dropped. */
export function solverOptionsFor(method: MethodName, options: SolverOptions): SolverOptions {
  const { solver = options.solver } = METHODS[method];
  return {
    ...options,
    solver,
    parameters: solver === options.solver ? options.parameters : undefined,
    formulation: SOLVERS[solver].formulations && options.formulation,
  };
}

export function toolsOfMethod(method: MethodName, options: SolverOptions): Tool[] {
  return [solverTool(solverOptionsFor(method, options).solver), methodTool(method)];
}

export function phaseOfRun({ split }: Labels): Phase {
  return split === 'validation' ? 'selection' : 'test';
}
