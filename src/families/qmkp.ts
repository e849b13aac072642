import { sumOf } from '../base/mean.js';
import type { Family } from './family.js';
import { addKnapsack, countOf, drawProfits, drawWeights } from './profits.js';

/** Quadratic multidimensional knapsack: several capacities, within which a good solution holds about K items. */
export const qmkp: Family = {
  draw(parameters, random) {
    const builder = drawProfits(parameters, random);
    const count = countOf(parameters, 0.1);
    for (let knapsack = 1; knapsack <= parameters.knapsacks; knapsack++) {
      const weights = drawWeights(parameters, random);
      // A good solution prefers light items: they weigh about two thirds of the average.
      const capacity = Math.ceil(((2 / 3) * sumOf(weights) * count) / weights.length);
      addKnapsack(builder, `capacity${knapsack}`, weights, capacity);
    }
    return builder.build();
  },
};
