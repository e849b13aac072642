import { InputError, quote, suggest } from '../base/input-error.js';
import { isRecord } from '../base/record.js';
import { numberFault } from '../formats/common/ranges.js';
import { asBound } from '../formats/common/scope.js';
import { ValueChecks, type Where } from '../formats/common/value-checks.js';
import { makeDiscrete, ProblemBuilder } from '../problem/builder.js';
import type { VariableKind } from '../problem/problem.js';
import type { Problem } from './files.js';
import { publicProblem } from './public-problem.js';

type Fields = Readonly<Record<string, unknown>>;

/** A problem that a caller of the library describes. It checks each piece, and names the place of a faulty one. */
export class Draft extends ValueChecks {
  readonly builder = new ProblemBuilder();
  private readonly variables = new Map<string, number>();

  /** An object with no other keys than these, since a misspelt one would silently change the problem. */
  fields(value: unknown, known: readonly string[], where: Where): Fields {
    if (!isRecord(value)) throw this.unexpected(where, 'an object', value);
    for (const key in value)
      if (!known.includes(key)) throw this.fault(where, `unknown key "${key}". ${suggest(key, known)}`);
    return value;
  }

  bound(value: unknown, byDefault: number, where: Where): number {
    if (value === undefined) return byDefault;
    if (typeof value === 'number' && !Number.isNaN(value)) return asBound(value);
    throw this.unexpected(where, 'a number', value);
  }

  name(value: unknown, where: Where): string {
    if (typeof value === 'string' && value !== '') return value;
    throw this.unexpected(where, 'a name', value);
  }

  addVariable(name: string, type: VariableKind, lower: number, upper: number, where: Where): number {
    if (this.variables.has(name)) throw this.fault(where, `the name ${quote(name)} is given twice`);
    const variable = { name, isBinary: false, lower, upper };
    if (type !== 'continuous') makeDiscrete(variable);
    if (type === 'binary' && !variable.isBinary)
      throw this.fault(where, `the binary ${name} ranges from ${lower} to ${upper}; make it an integer`);
    this.variables.set(name, this.variables.size);
    return this.builder.addVariable(variable);
  }

  variableNamed(name: unknown, where: Where): number {
    const variable = this.variables.get(name as string);
    if (variable !== undefined) return variable;
    throw this.unexpected(where, 'the name of a variable', name);
  }

  finish({ sense = 'min', constant = 0 }: Fields): Problem {
    if (sense !== 'min' && sense !== 'max') throw this.unexpected(() => 'sense', '"min" or "max"', sense);
    this.builder.sense = sense;
    this.builder.constant = this.number(constant, () => 'constant');
    const problem = this.builder.build();
    const fault = numberFault(problem);
    if (fault) throw new InputError(`${this.origin}: ${fault}`);
    return publicProblem(problem);
  }
}
