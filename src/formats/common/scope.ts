/** Solvers write a missing bound as a number of this size or more. */
const INFINITE_BOUND = 1e20;

export function asBound(value: number, infinity: number = INFINITE_BOUND): number {
  return Math.abs(value) >= infinity ? Math.sign(value) * Infinity : value;
}

export function outOfScope(what: string): string {
  return `${what} is not supported: an MBQP has binary, integer and continuous variables under linear rows`;
}
