import { InputError, quote } from '../base/input-error.js';
import { labelsWhere } from '../base/labels.js';
import type { ModelUse } from '../learning/model.js';
import { optionOverriddenBy, type Solving } from './unread.js';

type Own = Omit<ModelUse, 'strategy'>;
type Asked = Solving & Own & { readonly seed: number };

/** What a model, which may come from a stranger, may set of a solver's own parameters. */
interface Trusted {
  /** Files, libraries and servers are named by texts, and no solver takes a number for one. */
  readonly texts?: RegExp;
  /** Those that write a file or call on servers without naming them, or cut off solutions by their value. */
  readonly exceptions?: RegExp;
}

const TRUSTED: Partial<Record<Solving['solver'], Trusted>> = {
  // Its only text is a list of its strategies.
  search: { texts: /^[\w, -]+$/ },
  // Our HiGHS is WebAssembly that reaches no file or socket.
  highs: { texts: /^[a-z]+$/, exceptions: /^objective_(bound|target)$/ },
  // A character is a choice among options. SCIP does not take it for a text.
  scip: { texts: /^\w$/ },
  // Gurobi would also match a name that has wildcards or underscores.
  gurobi: { exceptions: /[^a-z\d]|^(record|nodefilestart|cutoff|licenseid)$|jobs$|^(cs|ts|wls|server)/i },
};

/** The solver's own settings that validated best, under those that the user gives. */
export function withValidated(settings: Asked, { parameters = {}, formulation }: ModelUse): Own {
  const { solver, seed, threads = 1, parameters: given = {} } = settings;
  // The options that validated best may be of strategies that the user leaves out.
  if ('strategies' in given) return { parameters: given };
  const isSet: Record<string, unknown> = { seed, threads: threads > 1, formulation: settings.formulation };
  const isOpen = (name: string): boolean =>
    !Object.hasOwn(given, name) && !isSet[optionOverriddenBy(name, solver) ?? ''];
  const kept = labelsWhere(parameters, isOpen);
  const { texts, exceptions } = TRUSTED[solver] ?? {};
  for (const [name, value] of Object.entries(kept)) {
    if (!exceptions?.test(name) && (typeof value !== 'string' || texts?.test(value))) continue;
    throw new InputError(
      `the model sets the parameter ${quote(name)} of ${solver} to ${quote(String(value))}, which could reach files or ` +
        'servers, or cut off solutions. If you want that, give the parameter yourself, as with --parameter',
    );
  }
  return { parameters: { ...kept, ...given }, formulation: settings.formulation ?? formulation };
}
