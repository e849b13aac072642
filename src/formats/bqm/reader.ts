import { errorAt, messageOf, quote } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';
import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import { addBinaryProduct, addSpinBias } from '../common/binary.js';
import { Comments } from '../common/comments.js';
import { ValueChecks } from '../common/value-checks.js';

/** Takes a bias of one variable, or of two. */
type AddBias = (bias: number, one: number, other?: number) => void;

export const BQM_TYPE = 'BinaryQuadraticModel';
const DEEPEST_LABEL = 16;

/** The JSON of a dimod model. */
class BqmDocument extends ValueChecks {
  readonly fields: Readonly<Record<string, unknown>>;

  constructor(text: string, file: string) {
    super(file);
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch (error) {
      throw errorAt({ file }, `is not JSON: ${messageOf(error).replace(/\s+/g, ' ')}`);
    }
    if (!isRecord(value) || !('variable_labels' in value) || (value.type ?? BQM_TYPE) !== BQM_TYPE)
      throw errorAt({ file }, `expected what to_serializable() gives for a ${BQM_TYPE} of dimod`);
    this.fields = value;
  }

  listAt(key: string, length?: number): readonly unknown[] {
    return this.list(this.fields[key], key, length) as unknown[];
  }

  numbersAt(key: string, length?: number): number[] {
    return this.listAt(key, length).map((value, k) => this.number(value, () => `${key}[${k}]`));
  }
}

/** Reads what `to_serializable` of dimod gives, in the schemas 1 to 3, and cimod's dense one. The energy is minimised. */
export function parseBqm(text: string, file: string): Problem {
  const document = new BqmDocument(text, file);
  const { version, use_bytes: hasBytes, variable_type: type, offset } = document.fields;
  const schema = isRecord(version) ? version.bqm_schema : undefined;
  if (typeof schema !== 'string' || !/^[123]\./.test(schema))
    throw document.unexpected('version.bqm_schema', 'a version from 1.0.0 to 3', schema);
  if (hasBytes) throw document.fault('use_bytes', 'bytes are not read; write the model with use_bytes=False');
  if (type !== 'SPIN' && type !== 'BINARY') throw document.unexpected('variable_type', '"BINARY" or "SPIN"', type);
  const builder = new ProblemBuilder();
  builder.constant = document.number(offset, 'offset');
  const notes = notesOf(document, file);
  notes.fixedSense('min', 'negate the biases and the offset to maximise, and remove the field');
  builder.constant = notes.withConstant(builder.build()).constant;
  const variables = new Map<string, number>();
  document.listAt('variable_labels').forEach((label, k) => {
    const name = nameOf(document, label, `variable_labels[${k}]`);
    if (variables.has(name)) throw document.fault('variable_labels', `two labels are both spelt ${quote(name)}`);
    variables.set(name, builder.addBinary(name));
  });
  const add: AddBias =
    type === 'SPIN'
      ? (...term) => addSpinBias(builder, ...term)
      : (bias, one, other = one) => addBinaryProduct(builder, one, other, bias);
  if (schema.startsWith('1.')) readTerms(document, variables, add);
  else if (schema.endsWith('-dense')) readDense(document, variables.size, add);
  else readVectors(document, variables.size, add);
  return type === 'SPIN' ? { ...builder.build(), encoding: { kind: 'spins' } } : builder.build();
}

/** Fields that dimod ignores may state a sense or an offset, as comments may. Those under `info` are likely notes. */
function notesOf({ fields }: BqmDocument, file: string): Comments {
  const comments = new Comments(file);
  const { offset: _, info, ...rest } = fields;
  const add = (prefix: string, notes: unknown): void => {
    for (const [key, value] of Object.entries(isRecord(notes) ? notes : {}))
      if (typeof value !== 'object') comments.add(`${prefix}${key} = ${JSON.stringify(value)}`);
  };
  add('objective ', rest);
  add('', info);
  return comments;
}

/** cimod lists a matrix row after row. It has the products above its diagonal, and a further column of linear biases. */
function readDense(document: BqmDocument, variables: number, add: AddBias): void {
  const size = variables + 1;
  document.listAt('biases', size * size).forEach((value, k) => {
    const row = Math.floor(k / size);
    const column = k % size;
    // The last corner is 1, and no part of the energy.
    if (value === 0 || k === size * size - 1) return;
    const where = (): string => `biases[${k}]`;
    if (row >= column) throw document.unexpected(where, '0 on and below the diagonal of a dense model', value);
    add(document.number(value, where), row, column < variables ? column : undefined);
  });
}

function readVectors(document: BqmDocument, variables: number, add: AddBias): void {
  document.numbersAt('linear_biases', variables).forEach((bias, k) => add(bias, k));
  const biases = document.numbersAt('quadratic_biases');
  const [headAt, tailAt] = ['quadratic_head', 'quadratic_tail'].map((key) => {
    const indices = document.listAt(key, biases.length);
    return (k: number): number => document.index(indices[k], variables, () => `${key}[${k}]`);
  });
  biases.forEach((bias, k) => add(bias, headAt(k), tailAt(k)));
}

/** The first schema has an object for each term. */
function readTerms(document: BqmDocument, variables: ReadonlyMap<string, number>, add: AddBias): void {
  const labelKeys = { linear_terms: ['label'], quadratic_terms: ['label_head', 'label_tail'] };
  for (const [list, keys] of Object.entries(labelKeys)) {
    document.listAt(list).forEach((term, k) => {
      const key = `${list}[${k}]`;
      if (!isRecord(term)) throw document.unexpected(key, 'an object', term);
      const [one, other] = keys.map((labelKey) => {
        const name = nameOf(document, term[labelKey], `${key}.${labelKey}`);
        const variable = variables.get(name);
        if (variable === undefined) throw document.fault(key, `${quote(name)} is not among variable_labels`);
        return variable;
      });
      add(document.number(term.bias, `${key}.bias`), one, other);
    });
  }
}

/** The tuple ('a', 1) is (a,1). A label that no line of a solution file could hold is put in quotes. */
function nameOf(document: BqmDocument, label: unknown, key: string): string {
  const spelt = (part: unknown, depth: number): string => {
    if (typeof part === 'string' || typeof part === 'number') return String(part);
    if (!Array.isArray(part) || depth > DEEPEST_LABEL)
      throw document.unexpected(key, 'text, a number or a tuple', part);
    return `(${part.map((inner) => spelt(inner, depth + 1)).join(',')})`;
  };
  const name = spelt(label, 0);
  return /^$|^\s|\s$|\p{Cc}/u.test(name) ? JSON.stringify(name) : name;
}
