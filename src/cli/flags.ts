import { InvalidArgumentError } from 'commander';
import { parseDecimal } from '../base/files/decimal.js';
import { localPath } from '../base/files/local-path.js';
import { devicesIn, isDevice } from '../runner/execute/gpus.js';

export const JSON_HELP = 'print one JSON value and nothing else on standard output';

function numberFlag(expected: string, isValid: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = parseDecimal(text);
    if (!Number.isFinite(value) || !isValid(value)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

export const positiveNumber = numberFlag('a number above 0', (value) => value > 0);
export const nonNegativeNumber = numberFlag('a number, 0 or more', (value) => value >= 0);
export const positiveInteger = numberFlag('a whole number above 0', (value) => Number.isInteger(value) && value > 0);
export const wholeNumber = numberFlag(
  'a whole number, 0 or more',
  (value) => Number.isSafeInteger(value) && value >= 0,
);
export const share = numberFlag('a number from 0 to 1', (value) => value >= 0 && value <= 1);

export function integerUpTo(most: number): (text: string) => number {
  return numberFlag(
    `a whole number from 1 to ${most}`,
    (value) => Number.isInteger(value) && value >= 1 && value <= most,
  );
}

export interface Length {
  readonly value: number;
  readonly isInDiameters: boolean;
}

/** Metres, as 720 or 720m, or rotor diameters, as 3D. */
export function length(text: string): Length {
  const value = numberFlag('metres, or rotor diameters as in 3D', (given) => given > 0)(text.replace(/\s*[dm]$/i, ''));
  return { value, isInDiameters: /d$/i.test(text) };
}

/** Collects NAME=VALUE flags, reading numbers, true and false as such. */
export function namedValues(text: string, earlier: Readonly<Record<string, unknown>> = {}): Record<string, unknown> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Expected NAME=VALUE.');
  if (/^(true|false)$/i.test(value)) return { ...earlier, [name]: value.toLowerCase() === 'true' };
  return { ...earlier, [name]: Number.isFinite(parseDecimal(value)) ? parseDecimal(value) : value };
}

export function deviceList(text: string): string[] {
  if (!text.split(',').every((entry) => isDevice(entry.trim())))
    throw new InvalidArgumentError('Expected numbers or UUIDs of GPUs, with commas between them.');
  return devicesIn(text);
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function localPaths(text: string, earlier?: readonly string[]): string[] {
  return repeated(localPath(text), earlier);
}
