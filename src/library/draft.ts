import { InputError, quote, suggest } from '../base/input-error.js';
import { isRecord } from '../base/record.js';
import { Integers } from '../formats/common/integers.js';
import { numberFault } from '../formats/common/ranges.js';
import { asBound } from '../formats/common/scope.js';
import { ProblemBuilder } from '../problem/builder.js';
import type { Problem } from './files.js';
import { publicProblem } from './public-problem.js';

type Fields = Readonly<Record<string, unknown>>;

/** Says where in the caller's argument a value stands. It is called only for a fault, as most problems have none. */
export type Where = () => string;

export const VARIABLE_TYPES = ['binary', 'integer', 'continuous'] as const;

export type VariableType = (typeof VARIABLE_TYPES)[number];

/** A problem that a caller of the library describes. It checks each piece, and names the place of a faulty one. */
export class Draft {
  readonly builder = new ProblemBuilder();
  private readonly variables = new Map<string, number>();
  private readonly integers = new Integers();

  constructor(private readonly caller: string) {}

  /** An object with no other keys than these, since a misspelt one would silently change the problem. */
  fields(value: unknown, known: readonly string[], where: Where): Fields {
    if (!isRecord(value)) throw this.unexpected(where, 'an object', value);
    for (const key in value)
      if (!known.includes(key)) throw this.fault(where, `unknown key "${key}". ${suggest(key, known)}`);
    return value;
  }

  /** An array or a typed array, which must have this length if one is given. */
  list(value: unknown, where: Where, length?: number): ArrayLike<unknown> {
    if (!Array.isArray(value) && !ArrayBuffer.isView(value)) throw this.unexpected(where, 'a list', value);
    const list = value as ArrayLike<unknown>;
    if (length === undefined || list.length === length) return list;
    throw this.fault(where, `expected ${length} values, found ${list.length}`);
  }

  number(value: unknown, where: Where): number {
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw this.unexpected(where, 'a finite number', value);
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

  addVariable(name: string, type: VariableType, lower: number, upper: number, where: Where): number {
    if (this.variables.has(name)) throw this.fault(where, `the name ${quote(name)} is given twice`);
    const variable = { name, isBinary: false, lower, upper };
    if (type !== 'continuous') this.integers.add(variable, (cause) => this.fault(where, cause));
    if (type === 'binary' && (variable.lower < 0 || variable.upper > 1))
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
    const problem = this.integers.encoded(this.builder.build());
    const fault = numberFault(problem);
    if (fault) throw new InputError(`${this.caller}: ${fault}`);
    return publicProblem(problem);
  }

  unexpected(where: Where, expected: string, found: unknown): InputError {
    return this.fault(where, `expected ${expected}, found ${shown(found)}`);
  }

  fault(where: Where, cause: string): InputError {
    return new InputError(`${this.caller}: ${where()}: ${cause}`);
  }
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'string') return quote(value);
  return isRecord(value) ? 'an object' : String(value);
}
