import type { Random } from '../base/random.js';
import { ProblemBuilder } from '../problem/builder.js';
import type { FamilyParameters } from './family.js';

// The parts of the paper's families in which items are picked for their profits.

const LARGEST_PROFIT = 100;
const LARGEST_WEIGHT = 50;

/** Negated profits in a symmetric H, so that a pair counts twice in x'Hx. */
export function drawProfits({ variables, density }: FamilyParameters, random: Random): ProblemBuilder {
  const builder = new ProblemBuilder();
  for (let item = 0; item < variables; item++) {
    builder.addBinary(`x${item + 1}`);
    if (random.next() < density) builder.addLinear(item, -random.between(1, LARGEST_PROFIT));
    for (let other = 0; other < item; other++) {
      if (random.next() < density) builder.addProduct(other, item, -2 * random.between(1, LARGEST_PROFIT));
    }
  }
  return builder;
}

export function drawWeights({ variables }: FamilyParameters, random: Random): number[] {
  return Array.from({ length: variables }, () => random.between(1, LARGEST_WEIGHT));
}

export function countOf({ variables, selected }: FamilyParameters, usualShare: number): number {
  return Math.max(1, Math.round((selected ?? usualShare) * variables));
}

export function addCardinality(builder: ProblemBuilder, count: number): void {
  builder.addRow({ name: 'count', lower: count, upper: count }, builder.variables.map(() => 1).entries());
}

export function addKnapsack(builder: ProblemBuilder, name: string, weights: readonly number[], capacity: number): void {
  builder.addRow({ name, lower: -Infinity, upper: capacity }, weights.entries());
}
