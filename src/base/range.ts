/** The part of a JSON Schema that limits a number. Checking it here spares a command the time to load Ajv. */
export interface Range {
  readonly type?: 'number' | 'integer';
  readonly minimum?: number;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
}

export function isInRange(value: unknown, range: Range): boolean {
  const { type, minimum = -Infinity, exclusiveMinimum = -Infinity, maximum = Number.MAX_VALUE } = range;
  if (typeof value !== 'number' || (type === 'integer' && !Number.isSafeInteger(value))) return false;
  return value >= minimum && value > exclusiveMinimum && value <= maximum;
}

/** Such as "a whole number from 1 to 8". */
export function describeRange({ type, minimum, exclusiveMinimum, maximum }: Range): string {
  const noun = type === 'integer' ? 'a whole number' : 'a number';
  if (minimum !== undefined)
    return maximum === undefined ? `${noun}, ${minimum} or more` : `${noun} from ${minimum} to ${maximum}`;
  const above = exclusiveMinimum === undefined ? '' : ` above ${exclusiveMinimum}`;
  return noun + above + (maximum === undefined ? '' : ` up to ${maximum}`);
}
