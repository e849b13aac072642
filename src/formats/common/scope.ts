import type { VariableDraft } from '../../problem/builder.js';

/** Solvers write a missing bound as a number of this size or more. */
const INFINITE_BOUND = 1e20;

export function asBound(value: number, infinity: number = INFINITE_BOUND): number {
  return Math.abs(value) >= infinity ? Math.sign(value) * Infinity : value;
}

/** Makes a binary of an integer variable whose bounds allow only 0 and 1. Otherwise says why it is out of scope. */
export function narrowToBinary(variable: VariableDraft): string | undefined {
  const lower = Math.ceil(variable.lower - 1e-9);
  const upper = Math.floor(variable.upper + 1e-9);
  if (lower < 0 || upper > 1) {
    return outOfScope(
      `the integer variable ${variable.name}, which ranges from ${variable.lower} to ${variable.upper},`,
    );
  }
  Object.assign(variable, { isBinary: true, lower, upper });
  return undefined;
}

export function outOfScope(what: string): string {
  return `${what} is not supported: an MBQP has binary and continuous variables under linear rows`;
}
