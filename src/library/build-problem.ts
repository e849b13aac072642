import { isRecord } from '../base/record.js';
import type { Where } from '../formats/common/value-checks.js';
import { Draft, type WhereOfField } from './draft.js';
import type { Problem } from './files.js';

export interface VariableDescription {
  readonly name: string;
  /** `continuous` unless given. */
  readonly type?: 'binary' | 'integer' | 'continuous';
  /** 0 unless given, as in an LP file. */
  readonly lower?: number;
  /** 1 for a binary and otherwise none, unless given. */
  readonly upper?: number;
  /** Its linear coefficient in the objective. */
  readonly cost?: number;
}

/** lower ≤ Σ coefficient · variable ≤ upper. At least one side must be given. */
export interface RowDescription {
  readonly name?: string;
  /** By the variables' names. In a list of pairs, those of one variable add up. */
  readonly coefficients: Readonly<Record<string, number>> | Iterable<readonly [variable: string, coefficient: number]>;
  readonly lower?: number;
  readonly upper?: number;
}

export interface ProblemDescription {
  /** `min` unless given. */
  readonly sense?: 'min' | 'max';
  readonly variables: readonly VariableDescription[];
  readonly rows?: readonly RowDescription[];
  /** Each adds coefficient · first · second to the objective, with no factor of a half. */
  readonly terms?: readonly (readonly [first: string, second: string, coefficient: number])[];
  readonly constant?: number;
}

const VARIABLE_TYPES = ['binary', 'integer', 'continuous'] as const;

/** Makes a problem of named variables, rows and terms. */
export function buildProblem(description: ProblemDescription): Problem {
  const draft = new Draft('buildProblem');
  const given = draft.fields(description, ['sense', 'variables', 'rows', 'terms', 'constant'], () => 'the problem');
  const addEach = (key: string, value: unknown, add: typeof addVariable): void => {
    const list = draft.list(value, () => key);
    for (let k = 0; k < list.length; k++) add(draft, list[k], (field) => `${key}[${k}]${field ? `.${field}` : ''}`);
  };
  addEach('variables', given.variables, addVariable);
  addEach('rows', given.rows ?? [], addRow);
  addEach('terms', given.terms ?? [], addTerm);
  return draft.finish(given);
}

function addVariable(draft: Draft, description: unknown, where: WhereOfField): void {
  const given = draft.fields(description, ['name', 'type', 'lower', 'upper', 'cost'], where);
  const { type: givenType = 'continuous', cost = 0 } = given;
  const type = VARIABLE_TYPES.find((each) => each === givenType);
  if (!type) throw draft.unexpected(() => where('type'), '"binary", "integer" or "continuous"', givenType);
  draft.addVariable(type, { ...given, cost }, where);
}

function addRow(draft: Draft, description: unknown, where: WhereOfField): void {
  const given = draft.fields(description, ['name', 'coefficients', 'lower', 'upper'], where);
  if (given.lower === undefined && given.upper === undefined)
    throw draft.fault(where, 'expected "lower", "upper" or both');
  const row = draft.addRow(given, where);
  const within: Where = () => where('coefficients');
  for (const pair of pairsIn(draft, given.coefficients, within)) {
    const entry = draft.list(pair, within, 2);
    const coefficient = draft.number(entry[1], () => `${within()} of ${String(entry[0])}`);
    draft.builder.addCoefficient(row, draft.variableNamed(entry[0], within), coefficient);
  }
}

function pairsIn(draft: Draft, coefficients: unknown, where: Where): Iterable<unknown> {
  if (Symbol.iterator in Object(coefficients)) return coefficients as Iterable<unknown>;
  if (isRecord(coefficients)) return Object.entries(coefficients);
  throw draft.unexpected(where, 'an object or a list of pairs', coefficients);
}

function addTerm(draft: Draft, description: unknown, where: WhereOfField): void {
  const term = draft.list(description, where, 3);
  const coefficient = draft.number(term[2], where);
  draft.builder.addProduct(draft.variableNamed(term[0], where), draft.variableNamed(term[1], where), coefficient);
}
