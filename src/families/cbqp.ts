import type { Family } from './family.js';
import { addCardinality, countOf, drawProfits } from './profits.js';

/** Cardinality-constrained binary quadratic program: choose exactly K items. */
export const cbqp: Family = {
  draw(parameters, random) {
    const builder = drawProfits(parameters, random);
    addCardinality(builder, countOf(parameters, 0.23));
    return builder.build();
  },
};
