import { InputError, quote } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';

/** Says where a value stands. It is called only for a fault, as most problems have none. */
export type Where = () => string;

/** Checks the values that describe a problem, in a JSON file or in a call of the library. Each fault names its place. */
export class ValueChecks {
  /** `origin` is the file, or the function that was called. */
  constructor(protected readonly origin: string) {}

  /** An array or a typed array, which must have this length if one is given. */
  list(value: unknown, where: Where | string, length?: number): ArrayLike<unknown> {
    if (!Array.isArray(value) && !ArrayBuffer.isView(value)) throw this.unexpected(where, 'a list', value);
    const list = value as ArrayLike<unknown>;
    if (length === undefined || list.length === length) return list;
    throw this.fault(where, `expected ${length} values, found ${list.length}`);
  }

  number(value: unknown, where: Where | string): number {
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw this.unexpected(where, 'a finite number', value);
  }

  /** A place among `count`, counted from 0. */
  index(value: unknown, count: number, where: Where | string): number {
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < count) return value;
    throw this.unexpected(where, `a whole number from 0 to ${count - 1}`, value);
  }

  unexpected(where: Where | string, expected: string, found: unknown): InputError {
    return this.fault(where, `expected ${expected}, found ${shown(found)}`);
  }

  fault(where: Where | string, cause: string): InputError {
    return new InputError(`${this.origin}: ${typeof where === 'string' ? where : where()}: ${cause}`);
  }
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'string') return quote(value);
  return isRecord(value) ? 'an object' : String(value);
}
