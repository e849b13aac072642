import { InputError } from '../../src/base/input-error.js';
import { remembered } from '../../src/base/remembered.js';
import { isWithin, unread, type Unread } from '../../src/base/unread.js';
import { sweptSolverSettings, type SolverTrial } from '../../src/evaluation/metrics/settings.js';
import { METHOD_OPTION_NAMES } from '../../src/methods/registry.js';
import type { Inherited, PlannedInputs, PlannedTask } from '../../src/runner/stage.js';

// What a run takes from a `select` stage. The selection holds what it chose among. Any other option that its trials swept
// gives one selection for each value, and the runs that use that selection get the value too.

/** The options that `mbqp-settings` holds. */
const SETTINGS = ['strategy', 'solver', 'parameters', 'formulation', ...METHOD_OPTION_NAMES];

export function isSetting(name: string): boolean {
  return SETTINGS.some((setting) => isWithin(name, setting));
}

export function inheritedFromChoices(strategy: string | undefined, inputs: PlannedInputs): Inherited[] {
  if (!inputs.settings && !inputs.fixRatio) return [];
  // A run looks its settings up by these, so it must have them itself.
  const keys = strategy === 'validated' ? ['solver'] : ['solver', 'strategy'];
  const labelsOf = (input: string): Inherited[] =>
    (inputs[input] ?? []).flatMap(sweptByTrials).map((label) => ({ input, ...label }));
  return [
    ...labelsOf('settings').filter(({ name }) => !isSetting(name) || keys.includes(name)),
    ...labelsOf('fixRatio').filter(({ name }) => name !== 'fixRatio'),
  ];
}

/** The options that the input `settings` would override. It throws if that input cannot have a trial of the run's kind. */
export function overriddenBySettings(method: string, solver: string, { settings }: PlannedInputs): Unread[] {
  if (!settings) return [];
  const couldMatch = ({ options }: PlannedTask['work']): boolean => {
    const tried = options.method ?? options.strategy;
    // The runs of a module may be of any kind, and `validated` and `recall` may turn out as other strategies.
    if (typeof tried !== 'string' || !('solver' in options)) return true;
    const isOpen = method === 'validated' || tried === 'validated' || tried === 'recall';
    return (isOpen || tried === method) && (method === 'search' || options.solver === solver);
  };
  if (settings.map(trialsOf).some((trials) => trials.length > 0 && !trials.some(couldMatch)))
    throw new InputError(`the input "settings" holds no trial of "${method}" with the solver "${solver}"`);
  const names = settings.flatMap((selection) => [...METHOD_OPTION_NAMES, ...(chosenIn(selection).get(solver) ?? [])]);
  return names.flatMap((name) => unread([name], `the input "settings" gives "${name}" too`));
}

/** The selection's labels that are options of its trials. */
const sweptByTrials = remembered(({ coordinates, inputs }: PlannedTask): Omit<Inherited, 'input'>[] => {
  const trial = inputs.trials?.[0];
  const names = [...coordinates.values()].flatMap(({ stage, option }) => (stage === trial?.stage.id ? option : []));
  const given = trial?.work.point.given ?? [];
  return given.flatMap(({ name, value }) => (names.includes(name) ? { name, value } : []));
});

/** One for each point of their sweeps. */
const trialsOf = remembered(({ stage, inputs: { trials = [], unlearned = [] } }: PlannedTask) =>
  stage.uses === 'select-settings' ? [...new Set([...trials, ...unlearned].map(({ work }) => work))] : [],
);

const chosenIn = remembered((selection: PlannedTask) =>
  sweptSolverSettings(
    trialsOf(selection).map(({ options, point }) => {
      const solver = options.method === 'search' ? 'search' : options.solver;
      return { ...options, solver, labels: point.swept } as SolverTrial;
    }),
  ),
);
