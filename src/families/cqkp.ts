import { sumOf } from '../base/mean.js';
import type { Family } from './family.js';
import { addCardinality, addKnapsack, countOf, drawProfits, drawWeights } from './profits.js';

/** Cardinality-constrained quadratic knapsack: exactly K items, within one capacity. */
export const cqkp: Family = {
  draw(parameters, random) {
    const builder = drawProfits(parameters, random);
    const count = countOf(parameters, 0.1);
    const weights = drawWeights(parameters, random);
    const lightest = sumOf(weights.toSorted((a, b) => a - b).slice(0, count));
    const average = (sumOf(weights) * count) / weights.length;
    addCardinality(builder, count);
    // Below the weight of K average items, so that it binds; above that of the K lightest, so that it can be met.
    addKnapsack(builder, 'capacity', weights, lightest + Math.floor(0.75 * (average - lightest)));
    return builder.build();
  },
};
