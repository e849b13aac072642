import { ProblemBuilder } from '../problem/builder.js';
import { seedWithSize, type Family } from './family.js';
import { distanceBetween, drawPlaces } from './places.js';

const SITES_PER_CUSTOMER = 3 / 8;
const OPENING_COSTS = { least: 1, most: 100 };
/** On the square of a share, for each unit of distance. */
const SQUARE_COST = 50;

/**
 * Quadratic facility location, as Günlük, Lee and Weismantel state it: customers split their demand among open sites, at
 * a cost that grows with the square of each share. Each pair of a site and a customer has a variable.
 */
export const facility: Family = {
  seedOf: seedWithSize('facility'),
  draw({ variables }, random) {
    const sites = drawPlaces(Math.max(2, Math.round(Math.sqrt(SITES_PER_CUSTOMER * variables))), random);
    const customers = drawPlaces(Math.max(1, Math.round(variables / sites.length) - 1), random);
    const builder = new ProblemBuilder();
    const opens = sites.map((_, site) => builder.addBinary(`open_${site + 1}`));
    for (const open of opens) builder.addLinear(open, random.between(OPENING_COSTS.least, OPENING_COSTS.most));
    customers.forEach((home, customer) => {
      const demand = builder.addRow({ name: `demand_${customer + 1}`, lower: 1, upper: 1 });
      sites.forEach((place, site) => {
        const share = builder.addContinuous(`share_${site + 1}_${customer + 1}`, 0, 1);
        builder.addProduct(share, share, SQUARE_COST * distanceBetween(place, home));
        builder.addCoefficient(demand, share, 1);
        builder.addRow({ name: `served_${site + 1}_${customer + 1}`, lower: -Infinity, upper: 0 }, [
          [share, 1],
          [opens[site], -1],
        ]);
      });
    });
    return builder.build();
  },
};
