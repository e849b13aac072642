import { sumOf } from '../base/mean.js';
import { ProblemBuilder } from '../problem/builder.js';
import { seedWithSize, type Family } from './family.js';

const PERIODS = 24;
/** For each item: what is made, what is held, and whether the machine is set up. */
const VARIABLES_PER_PERIOD = 3;
const MOST_DEMAND = { first: 69, later: 99 };
const SETUP = { time: 20, leastCost: 200, mostCost: 900 };
/** The machine's time in a period, for each item. That is too little to make every item in every period. */
const TIME_PER_ITEM = 68;
/** The first period has at least so many times what one plan needs, or that plan might be the only one. */
const FIRST_MARGIN = 1.05;
/** On the square of a lot. A unit that is held for a period costs 1. */
const SQUARE_COST = 0.004;

/** Items share a machine for 24 periods, and each lot needs a setup that costs money and time. An item has 72 variables. */
export const lotSizing: Family = {
  seedOf: seedWithSize('lot-sizing'),
  draw({ variables }, random) {
    const items = Math.max(1, Math.round(variables / (PERIODS * VARIABLES_PER_PERIOD)));
    const demands = Array.from({ length: items }, () =>
      Array.from({ length: PERIODS }, (_, period) => random.between(0, MOST_DEMAND[period === 0 ? 'first' : 'later'])),
    );
    const builder = new ProblemBuilder();
    const capacities = capacitiesFor(demands).map((upper, period) =>
      builder.addRow({ name: `capacity_${period + 1}`, lower: -Infinity, upper }),
    );
    demands.forEach((ofItem, item) => {
      const setUpCost = random.between(SETUP.leastCost, SETUP.mostCost);
      let stock: [number, number][] = [];
      ofItem.forEach((demand, period) => {
        const nameOf = (stem: string): string => `${stem}_${item + 1}_${period + 1}`;
        const [made, held] = ['made', 'held'].map((stem) => builder.addContinuous(nameOf(stem), 0, Infinity));
        const isSetUp = builder.addBinary(nameOf('setup'));
        builder.addProduct(made, made, SQUARE_COST);
        builder.addLinear(held, 1);
        builder.addLinear(isSetUp, setUpCost);
        builder.addRow({ name: nameOf('balance'), lower: demand, upper: demand }, [...stock, [made, 1], [held, -1]]);
        builder.addRow({ name: nameOf('lot'), lower: -Infinity, upper: 0 }, [
          [made, 1],
          [isSetUp, -sumOf(ofItem.slice(period))],
        ]);
        builder.addCoefficient(capacities[period], made, 1);
        builder.addCoefficient(capacities[period], isSetUp, SETUP.time);
        stock = [[held, 1]];
      });
    });
    return builder.build();
  },
};

/** The smallest lots of an overloaded period move to the one before. The first period gets the time that it then needs. */
function capacitiesFor(demands: readonly (readonly number[])[]): number[] {
  const capacity = TIME_PER_ITEM * demands.length;
  const lots = demands.map(() => 0);
  for (let period = PERIODS - 1; ; period--) {
    for (const [item, ofItem] of demands.entries()) lots[item] += ofItem[period];
    if (period === 0) break;
    let load = 0;
    for (const item of [...lots.keys()].sort((a, b) => lots[b] - lots[a])) {
      if (load + lots[item] + SETUP.time > capacity) continue;
      load += lots[item] + SETUP.time;
      lots[item] = 0;
    }
  }
  const first = Math.max(capacity, Math.ceil(FIRST_MARGIN * (sumOf(lots) + SETUP.time * lots.length)));
  return Array.from({ length: PERIODS }, (_, period) => (period === 0 ? first : capacity));
}
