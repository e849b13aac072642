import { sumOf } from '../base/mean.js';
import type { Random } from '../base/random.js';
import { ProblemBuilder } from '../problem/builder.js';
import type { Family, FamilyParameters } from './family.js';

const LARGEST_PROFIT = 100;
const LARGEST_WEIGHT = 50;

/** Cardinality-constrained binary quadratic program: choose exactly K items. */
export const cbqp: Family = (parameters, random) => {
  const builder = drawProfits(parameters, random);
  addCardinality(builder, countOf(parameters, 0.23));
  return builder.build();
};

/** Cardinality-constrained quadratic knapsack: exactly K items, within one capacity. */
export const cqkp: Family = (parameters, random) => {
  const builder = drawProfits(parameters, random);
  const count = countOf(parameters, 0.1);
  const weights = drawWeights(parameters, random);
  const lightest = sumOf(weights.toSorted((a, b) => a - b).slice(0, count));
  const average = (sumOf(weights) * count) / weights.length;
  addCardinality(builder, count);
  // Below the weight of K average items, so that it binds; above that of the K lightest, so that it can be met.
  addKnapsack(builder, 'capacity', weights, lightest + Math.floor(0.75 * (average - lightest)));
  return builder.build();
};

/** Quadratic multidimensional knapsack: several capacities, within which a good solution holds about K items. */
export const qmkp: Family = (parameters, random) => {
  const builder = drawProfits(parameters, random);
  const count = countOf(parameters, 0.1);
  for (let knapsack = 1; knapsack <= parameters.knapsacks; knapsack++) {
    const weights = drawWeights(parameters, random);
    // A good solution prefers light items: they weigh about two thirds of the average.
    const capacity = Math.ceil(((2 / 3) * sumOf(weights) * count) / weights.length);
    addKnapsack(builder, `capacity${knapsack}`, weights, capacity);
  }
  return builder.build();
};

/** Negated profits in a symmetric H, so that a pair counts twice in x'Hx. */
function drawProfits({ variables, density }: FamilyParameters, random: Random): ProblemBuilder {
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

function drawWeights({ variables }: FamilyParameters, random: Random): number[] {
  return Array.from({ length: variables }, () => random.between(1, LARGEST_WEIGHT));
}

function countOf({ variables, selected }: FamilyParameters, usualShare: number): number {
  return Math.max(1, Math.round((selected ?? usualShare) * variables));
}

function addCardinality(builder: ProblemBuilder, count: number): void {
  builder.addRow({ name: 'count', lower: count, upper: count }, builder.variables.map(() => 1).entries());
}

function addKnapsack(builder: ProblemBuilder, name: string, weights: readonly number[], capacity: number): void {
  builder.addRow({ name, lower: -Infinity, upper: capacity }, weights.entries());
}
