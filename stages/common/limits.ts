import type { Limits } from '../../src/base/budget.js';
import { integer, number, optional, type ValuesOf } from '../../src/base/options.js';

export const limitOptions = {
  timeLimit: number({ default: 60, exclusiveMinimum: 0 }),
  iterations: optional(integer({ minimum: 1 })),
};

export function limitsOf({ timeLimit, iterations }: ValuesOf<typeof limitOptions>): Limits & { seconds: number } {
  return { seconds: timeLimit, iterations };
}
