import { InputError, quote, suggest } from '../../base/input-error.js';
import { describeRange, isInRange } from '../../base/range.js';
import type { SolverSettings } from '../solver.js';
import { STRATEGIES } from './registry.js';
import type { StrategyOption } from './strategy.js';

/** The user's parameters, checked. */
export interface SearchSettings {
  /** The only strategies to run. Unless given, they are those that the registry schedules. */
  readonly chosen?: readonly string[];
  readonly excluded?: readonly string[];
  /** By strategy, the options that were given. */
  readonly options?: Readonly<Record<string, Readonly<Record<string, number>> | undefined>>;
}

/** The options of every strategy. Their defaults are in the registry, and depend on the problem. */
export const SCHEDULE_OPTIONS: Readonly<Record<string, StrategyOption>> = {
  share: { meaning: 'Its share of the time at the start, relative to the others', minimum: 0.001, maximum: 1000 },
  delay: { meaning: 'The seconds before it starts', minimum: 0, maximum: 1e6 },
};

const NAMES = Object.keys(STRATEGIES);

/** Reads `strategies=NAME,NAME`, `strategies=-NAME` and `NAME.OPTION=VALUE`. */
export function searchSettingsOf({ strategies, ...others }: SolverSettings['parameters'] = {}): SearchSettings {
  const selection = strategies === undefined ? {} : selectionOf(String(strategies));
  const options: Record<string, Record<string, number>> = {};
  for (const [parameter, value] of Object.entries(others)) {
    const [, name, option] = /^([^.]*)\.(.*)$/s.exec(parameter) ?? [];
    if (name === undefined)
      throw new InputError(
        `the solver "search" has no parameter ${quote(parameter)}. It takes strategies=NAME,NAME and NAME.OPTION=VALUE`,
      );
    assertKnown(name, parameter);
    if (!isSelected(name, selection))
      throw new InputError(`the parameter ${parameter} would be ignored, as "strategies" leaves out "${name}"`);
    options[name] = { ...options[name], [option]: checkedValue(name, option, value) };
  }
  return { ...selection, options };
}

export function isSelected(name: string, { chosen, excluded }: SearchSettings): boolean {
  return chosen ? chosen.includes(name) : !excluded?.includes(name);
}

function selectionOf(list: string): SearchSettings {
  const items = list.split(',').map((item) => item.trim());
  const names = items.map((item) => item.replace(/^-/, ''));
  for (const name of names) assertKnown(name, 'strategies');
  if (items.every((item) => item.startsWith('-'))) return { excluded: names };
  if (items.every((item) => !item.startsWith('-'))) return { chosen: names };
  throw new InputError(
    'the parameter strategies lists either those to run, or with a "-" those to leave out, not both',
  );
}

function assertKnown(name: string, parameter: string): void {
  if (!NAMES.includes(name))
    throw new InputError(`unknown strategy ${quote(name)} in the parameter ${parameter}. ${suggest(name, NAMES)}`);
}

function checkedValue(name: string, option: string, value: unknown): number {
  const known = { ...SCHEDULE_OPTIONS, ...STRATEGIES[name][0].options };
  if (!Object.hasOwn(known, option))
    throw new InputError(
      `the strategy "${name}" has no option ${quote(option)}. ${suggest(option, Object.keys(known))}`,
    );
  if (isInRange(value, known[option])) return value as number;
  throw new InputError(
    `the parameter ${name}.${option} must be ${describeRange(known[option])}, found ${quote(String(value))}`,
  );
}
