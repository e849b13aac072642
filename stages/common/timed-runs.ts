import { InputError } from '../../src/base/input-error.js';
import { optional, text } from '../../src/base/options.js';
import type { Unread } from '../../src/base/unread.js';
import { scoresAmong } from '../../src/evaluation/metrics/best-runs.js';
import type { Phase } from '../../src/evaluation/report/attachments.js';
import { formatSolution } from '../../src/formats/solution-file.js';
import type { Model } from '../../src/learning/model.js';
import { loadMethod, type MethodParts } from '../../src/methods/call.js';
import { timeRun, withStrategies, type Run, type RunSettings } from '../../src/methods/clock.js';
import type { Relaxation } from '../../src/methods/common/relaxation.js';
import { METHODS, type MethodName } from '../../src/methods/registry.js';
import {
  resolveSettings,
  solverChoiceFor,
  type GivenSettings,
  type ResolvedSettings,
} from '../../src/methods/settings.js';
import { unreadByMethod } from '../../src/methods/unread.js';
import { inSense, type Problem } from '../../src/problem/problem.js';
import { maybe, one, type Labels, type OptionFault, type TaskContext, type Tool } from '../../src/runner/stage.js';
import * as artifacts from './artifacts.js';
import { limitsOf } from './limits.js';
import { checkParameters, solverOptions, withSolver, type SolverOptions } from './solving.js';
import { methodTool, solverTool } from './versions.js';
import { warmUp } from './warm-up.js';

/** The options of the stages that time a method, besides those that their methods declare. */
export const runOptions = { ...solverOptions, name: optional(text()) };

/** The inputs that those stages may be given. */
export const optionalInputs = {
  relaxation: maybe(one(artifacts.relaxation)),
  fixRatio: maybe(one(artifacts.fixRatio)),
  settings: maybe(one(artifacts.settings)),
  start: maybe(one(artifacts.run)),
};

/** What every stage that times a method tells the runner. */
export const makesRun = {
  output: artifacts.run,
  phaseOf: ({ split }: Labels): Phase => (split === 'validation' ? 'selection' : 'test'),
  compare: scoresAmong,
};

type RunOptions = SolverOptions & GivenSettings;

interface RunInputs {
  readonly instance: Problem;
  readonly model?: Model;
  readonly relaxation?: Relaxation;
  readonly fixRatio?: { readonly value: number };
  readonly settings?: { readonly ranked: readonly RunSettings[] };
  readonly start?: Run;
}

/** The fix ratio must come from one place. */
export async function checkRun(
  options: RunOptions,
  given: ReadonlySet<string>,
  solver = options.solver,
): Promise<OptionFault | undefined> {
  if (given.has('fixRatio') && options.fixRatio !== undefined)
    return { option: 'fixRatio', cause: '"fixRatio" is both an option and an input; keep one' };
  if (given.has('fixRatio') && given.has('settings'))
    return { option: 'fixRatio', cause: 'the input "settings" gives "fixRatio" too; keep one' };
  return checkParameters(solverChoiceFor(options, solver));
}

/** What a run would ignore of its options. A method without a fix ratio ignores that input too. */
export function unreadInRun(method: MethodName, options: SolverOptions): Unread[] {
  return unreadByMethod(method, options).flatMap((fault) =>
    fault.name === 'fixRatio' ? [fault, { ...fault, isInput: true }] : fault,
  );
}

/** What a selection chose counts as given by the user, who made it an input. */
export function settingsOfRun(method: MethodName, options: RunOptions, inputs: RunInputs): ResolvedSettings {
  const { fixRatio, settings, model } = inputs;
  const own = solverChoiceFor(options, METHODS[method].solver);
  const chosen = settings?.ranked.find((each) => each.method === method && each.solver === own.solver);
  if (settings && !chosen)
    throw new InputError(`the input "settings" holds no trial of "${method}" with "${own.solver}"`);
  const given = { ...options, ...own, ...(fixRatio && { fixRatio: fixRatio.value }), ...chosen, solver: own.solver };
  return resolveSettings(method, { ...given, parameters: { ...own.parameters, ...chosen?.parameters } }, model);
}

/** Rehearses the method, and then times it on the instance. `about` is what tables say of it. */
export async function timeMethod(
  settings: ResolvedSettings,
  about: Pick<Run, 'method' | 'settings' | 'isLearned' | 'wasTrainedOn'>,
  { instance, model, predictor, relaxation: relaxed, start }: RunInputs & Pick<MethodParts, 'predictor'>,
  options: SolverOptions,
  context: TaskContext,
): Promise<Run> {
  const { seed, threads } = options;
  const parts = (seconds: number): Partial<MethodParts> => ({
    predictor,
    relaxation: relaxed && { ...relaxed, seconds },
  });
  const code = JSON.stringify([settings.method, model?.architecture]);
  await warmUp(code, instance, { ...options, ...settings }, async (problem, solver, budget) =>
    (await loadMethod(settings, { ...parts(0), solver }))(problem, { budget, seed }),
  );
  // The method is charged the time that the relaxation's task reported.
  const charge = relaxed ? Number(context.factsOf('relaxation').seconds) : 0;
  const described = { ...about, fixRatio: about.settings?.fixRatio, limits: limitsOf(options) };
  return withSolver(settings, context, async (solver, tally) => {
    const method = await loadMethod(settings, { ...parts(charge), solver });
    const run = await timeRun(instance, described, (budget) =>
      method(instance, { budget, seed, threads, start: start?.best, tally }),
    );
    return withStrategies(run, tally);
  });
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

export function toolsOfMethod(method: MethodName, options: SolverOptions): Tool[] {
  return [solverTool(METHODS[method].solver ?? options.solver), methodTool(method)];
}
