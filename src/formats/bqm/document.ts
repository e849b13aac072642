import { errorAt, messageOf, quote, type InputError } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';

/** The JSON of a dimod model. Each fault names its key. */
export class BqmDocument {
  readonly fields: Readonly<Record<string, unknown>>;

  constructor(
    text: string,
    private readonly file: string,
  ) {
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

  /** It must have this length, if one is given. */
  list(key: string, length?: number): readonly unknown[] {
    const list = this.fields[key];
    if (!Array.isArray(list)) throw this.unexpected(key, 'a list', list);
    if (length === undefined || list.length === length) return list;
    throw this.error(key, `expected ${length} values, found ${list.length}`);
  }

  number(value: unknown, key: string): number {
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw this.unexpected(key, 'a finite number', value);
  }

  unexpected(key: string, expected: string, found: unknown): InputError {
    const plain = isRecord(found) || Array.isArray(found) ? 'a list or an object' : String(found);
    return this.error(key, `expected ${expected}, found ${typeof found === 'string' ? quote(found) : plain}`);
  }

  error(key: string, cause: string): InputError {
    return errorAt({ file: this.file }, `${key}: ${cause}`);
  }
}

export const BQM_TYPE = 'BinaryQuadraticModel';
