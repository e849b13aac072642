import { InputError, quote, suggest } from '../base/input-error.js';
import { isRecord } from '../base/record.js';
import { numberFault } from '../formats/common/ranges.js';
import { asBound } from '../formats/common/scope.js';
import { ValueChecks, type Where } from '../formats/common/value-checks.js';
import { makeDiscrete, ProblemBuilder } from '../problem/builder.js';
import type { VariableKind } from '../problem/problem.js';
import type { Problem } from './files.js';
import { publicProblem } from './public-problem.js';

export type Fields = Readonly<Record<string, unknown>>;

/** Says where a field of a variable or row stands or, without a field, where the whole does. */
export type WhereOfField = (field?: string) => string;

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

  addVariable(type: VariableKind, given: Fields, where: WhereOfField): void {
    const name = this.name(given.name, where);
    const lower = this.bound(given.lower, 0, () => where('lower'));
    const upper = this.bound(given.upper, type === 'binary' ? 1 : Infinity, () => where('upper'));
    if (this.variables.has(name)) throw this.fault(where, `the name ${quote(name)} is given twice`);
    const variable = { name, isBinary: false, lower, upper };
    if (type !== 'continuous') makeDiscrete(variable);
    if (type === 'binary' && !variable.isBinary)
      throw this.fault(where, `the binary ${name} ranges from ${lower} to ${upper}; make it an integer`);
    this.variables.set(name, this.variables.size);
    const cost = this.number(given.cost, () => where('cost'));
    this.builder.addLinear(this.builder.addVariable(variable), cost);
  }

  addRow({ name, lower, upper }: Fields, where: WhereOfField): number {
    return this.builder.addRow({
      name: this.name(name ?? `r${this.builder.rows.length}`, where),
      lower: this.bound(lower, -Infinity, () => where('lower')),
      upper: this.bound(upper, Infinity, () => where('upper')),
    });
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

  private bound(value: unknown, byDefault: number, where: Where): number {
    if (value === undefined) return byDefault;
    if (typeof value === 'number' && !Number.isNaN(value)) return asBound(value);
    throw this.unexpected(where, 'a number', value);
  }

  private name(value: unknown, where: WhereOfField): string {
    if (typeof value === 'string' && value !== '') return value;
    throw this.unexpected(() => where('name'), 'a name', value);
  }
}
