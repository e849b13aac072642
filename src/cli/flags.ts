import { InvalidArgumentError, Option } from 'commander';
import { parseDecimal } from '../base/files/decimal.js';
import { localPath } from '../base/files/local-path.js';
import { describeRange, isInRange, type Range } from '../base/range.js';
import { devicesIn, isDevice } from '../runner/execute/gpus.js';

export interface JsonFlag {
  readonly json?: boolean;
}

export const JSON_HELP = 'print one JSON value and nothing else on standard output';

/** An action that loads its command only when it runs, so that none pays for starting another. */
export function lazily<Args extends unknown[]>(
  load: () => Promise<(...args: Args) => number | void | Promise<number | void>>,
): (...args: Args) => Promise<void> {
  return async (...args) => {
    const exitCode = await (await load())(...args);
    if (typeof exitCode === 'number') process.exitCode = exitCode;
  };
}

export function among(flag: string, help: string, choices: readonly string[]): Option {
  return new Option(flag, help).choices(choices);
}

export function numberIn(range: Range): (text: string) => number {
  return (text) => {
    const value = parseDecimal(text);
    if (!isInRange(value, range)) throw new InvalidArgumentError(`Expected ${describeRange(range)}.`);
    return value;
  };
}

export const positiveNumber = numberIn({ exclusiveMinimum: 0 });
export const nonNegativeNumber = numberIn({ minimum: 0 });
export const positiveInteger = numberIn({ type: 'integer', exclusiveMinimum: 0 });
export const wholeNumber = numberIn({ type: 'integer', minimum: 0 });

export function integerUpTo(maximum: number): (text: string) => number {
  return numberIn({ type: 'integer', minimum: 1, maximum });
}

export interface Length {
  readonly value: number;
  readonly isInDiameters: boolean;
}

/** Metres, as 720 or 720m, or rotor diameters, as 3D. */
export function length(text: string): Length {
  const value = parseDecimal(text.replace(/\s*[dm]$/i, ''));
  if (!isInRange(value, { exclusiveMinimum: 0 }))
    throw new InvalidArgumentError('Expected metres, or rotor diameters as in 3D.');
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
