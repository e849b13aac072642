import { InputError } from '../base/input-error.js';
import { labelsWhere } from '../base/labels.js';
import { describeRange, isInRange } from '../base/range.js';
import type { Model } from '../learning/model.js';
import { SOLVERS, type SolverName } from '../solvers/registry.js';
import type { SolverSettings } from '../solvers/solver.js';
import type { RunSettings } from './clock.js';
import { DEFAULT_FIX_RATIO, DEFAULT_STEPS, type MethodSettings } from './method.js';
import { METHODS, optionsOf, type MethodName, type MethodOptionName } from './registry.js';
import { isMeantFor } from './unread.js';
import { withValidated } from './validated-settings.js';

/** A solver with its own settings. */
export interface SolverChoice extends Pick<SolverSettings, 'parameters' | 'formulation'> {
  readonly solver: SolverName;
}

/** What a user says of how a method is to run. */
export interface GivenSettings extends SolverChoice, Readonly<Partial<Record<MethodOptionName, number>>> {
  readonly seed: number;
  readonly threads?: number;
}

export interface ResolvedSettings extends SolverChoice {
  readonly method: MethodName;
  readonly numbers: Pick<MethodSettings, 'fixRatio' | 'steps'> & Readonly<Record<string, number>>;
}

/**
 * The settings of a method, for the command, the library and the stages alike. Each is what the user gives, or else what
 * the model validated for this method and solver, or else its default.
 */
export function resolveSettings(method: MethodName, given: GivenSettings, model?: Model): ResolvedSettings {
  const own = solverChoiceFor(given, METHODS[method].solver);
  const use = model?.uses?.[own.solver];
  const validated = use?.strategy === method ? use : undefined;
  const ofModel: Readonly<Record<string, unknown>> = { fixRatio: model?.fixRatio, ...validated };
  const numbers = optionsOf([method]).map(([name, option]) => {
    const value = given[name] ?? ofModel[name] ?? option.default;
    if (isInRange(value, option)) return [name, Number(value)] as const;
    throw new InputError(`the model is damaged: "${name}" in its "uses" must be ${describeRange(option)}`);
  });
  return {
    method,
    ...own,
    ...(validated && withValidated({ ...given, ...own }, validated)),
    numbers: { fixRatio: model?.fixRatio ?? DEFAULT_FIX_RATIO, steps: DEFAULT_STEPS, ...Object.fromEntries(numbers) },
  };
}

/** The given settings of the solver that is really called. Those that were meant for another are dropped. */
export function solverChoiceFor(given: SolverChoice, solver = given.solver): SolverChoice {
  return {
    solver,
    parameters: labelsWhere(given.parameters ?? {}, (name) => isMeantFor(name, solver, given.solver)),
    formulation: SOLVERS[solver].formulations && given.formulation,
  };
}

/** What a run records of its settings: the solver's own, and the method's options. */
export function recordOf({ method, solver, numbers, parameters = {}, formulation }: ResolvedSettings): RunSettings {
  return {
    method,
    solver,
    ...Object.fromEntries(optionsOf([method]).map(([name]) => [name, numbers[name]])),
    ...(Object.keys(parameters).length > 0 && { parameters }),
    ...(formulation && { formulation }),
  };
}
