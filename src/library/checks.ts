import { InputError, suggest } from '../base/input-error.js';
import type { OptionSpecs, ValuesOf } from '../base/options.js';
import { isRecord } from '../base/record.js';
import type { Model } from '../learning/model.js';
import type { Problem } from '../problem/problem.js';
import { schemaFaults } from '../runner/spec/schema-check.js';

/** A caller's options, checked as a stage's are and with defaults filled in. `others` are those that no schema can state. */
export function checked<Specs extends OptionSpecs>(
  caller: string,
  specs: Specs,
  given: unknown,
  others: readonly string[],
): ValuesOf<Specs> {
  if (!isRecord(given)) throw new InputError(`${caller}: the options must be an object`);
  const known = [...Object.keys(specs), ...others];
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`${caller}: unknown option "${unknown}". ${suggest(unknown, known)}`);
  const entries = Object.entries(specs).map(([name, { schema }]) => {
    const value = given[name] ?? schema.default;
    const [fault] = value === undefined ? [] : schemaFaults(schema, value, `option "${name}"`);
    if (fault) throw new InputError(`${caller}: ${fault.cause}`);
    return [name, value] as const;
  });
  return Object.fromEntries(entries) as ValuesOf<Specs>;
}

export function checkedProblem(caller: string, given: unknown): Problem {
  const problem = isRecord(given) && (given.encoded ?? given);
  if (isRecord(problem) && problem.linear instanceof Float64Array) return problem as unknown as Problem;
  throw new InputError(`${caller}: expected a problem from readProblem, buildProblem or problemFromArrays`);
}

export function checkedModel(caller: string, given: unknown): Model {
  if (isRecord(given) && isRecord(given.weights)) return given as unknown as Model;
  throw new InputError(`${caller}: expected a model from train or readModel`);
}
