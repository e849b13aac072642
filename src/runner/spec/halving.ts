import { suggest } from '../../base/input-error.js';
import type { OptionValues } from '../../base/options.js';
import { isSeed } from '../../base/seeds.js';
import { partsOf, type StageSite, type SweepPoint } from './matrix.js';

/** Successive halving: all settings get the first budget, and the best of each rung get the next. */
export interface Halving {
  readonly option: string;
  /** Rising. The last is the option's own value. */
  readonly budgets: readonly number[];
  /** One setting in this many goes on. */
  readonly factor: number;
  readonly metric: string;
  readonly isMaximised: boolean;
  /** Swept options whose values do not compete with each other. */
  readonly per: readonly string[];
}

/** The key `halving`, as its schema lets it be. */
export interface HalvingKeys {
  readonly over: string;
  readonly from?: number;
  readonly factor?: number;
  readonly minimise?: string;
  readonly maximise?: string;
  readonly per?: readonly string[];
}

const DEFAULT_FACTOR = 3;
/** A smaller first budget seldom tells a slow starter from a bad setting. */
const DEFAULT_CUTS = 2;
const MAX_RUNGS = 20;

/** Gives nothing if it has a fault. */
export function halvingOf(site: StageSite, keys: HalvingKeys, points: readonly SweepPoint[]): Halving | undefined {
  const { over: option, factor = DEFAULT_FACTOR, minimise, maximise, per = [] } = keys;
  const fault = (key: keyof HalvingKeys | undefined, cause: string): undefined => {
    site.source.fault([...site.path, 'halving', ...(key ? [key] : [])], key ? 'value' : 'key', cause);
    return undefined;
  };
  const { options } = site.definition;
  const swept = [...new Set(points.flatMap((point) => Object.keys(point.swept)))];
  const [name, entry] = partsOf(option);
  const metric = minimise ?? maximise;
  const unswept = per.find((each) => !swept.includes(each));
  if ('items' in site.definition) return fault(undefined, 'a stage that brings instances in has no trials to halve');
  if (metric === undefined || (minimise && maximise))
    return fault(undefined, 'halving needs one of "minimise" and "maximise", with the name of a metric');
  if (!Object.hasOwn(options, name))
    return fault('over', `unknown option "${name}". ${suggest(name, Object.keys(options))}`);
  if (swept.includes(option) || swept.includes(name))
    return fault('over', `"${option}" is the budget, so it cannot be swept too`);
  if (unswept !== undefined) return fault('per', `the stage does not sweep "${unswept}". ${suggest(unswept, swept)}`);
  if (swept.every((each) => isSeed(each) || per.includes(each)))
    return fault(
      undefined,
      'halving needs settings to choose among, from "matrix" or "random"; seeds are only repeats',
    );
  const full = budgetIn(points[0].options, option);
  if (!(full > 0)) return fault('over', `"${option}" needs the full budget as its value in "with", a number above 0`);

  // The schema says nothing of a command's variable, which is taken to count epochs if it is written like that.
  const isWhole =
    entry === undefined ? options[name].schema.type === 'integer' : [full, keys.from ?? 1].every(Number.isInteger);
  const rounded = (budget: number): number =>
    isWhole ? Math.max(1, Math.round(budget)) : Number(budget.toPrecision(3));
  const from = keys.from ?? full / factor ** DEFAULT_CUTS;
  if (isWhole && !Number.isInteger(keys.from ?? 1)) return fault('from', `"${option}" takes whole numbers`);
  if (rounded(from) >= full)
    return fault(keys.from ? 'from' : 'over', `the first budget must be below the full one, ${full}`);
  const cuts = Math.max(1, Math.round(Math.log(full / from) / Math.log(factor)));
  if (cuts >= MAX_RUNGS) return fault('from', `that makes more than ${MAX_RUNGS} rungs; raise "from" or "factor"`);
  const lower = Array.from({ length: cuts }, (_, rung) => rounded(from * factor ** rung));
  const budgets = [...new Set([...lower.filter((budget) => budget < full), full])];
  return { option, budgets, factor, metric, isMaximised: maximise !== undefined, per };
}

function budgetIn(options: OptionValues, option: string): number {
  const [name, entry] = partsOf(option);
  const value = entry === undefined ? options[name] : (options[name] as OptionValues | undefined)?.[entry];
  return typeof value === 'boolean' ? NaN : Number(value);
}
