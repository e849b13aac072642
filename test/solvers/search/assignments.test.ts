import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { IncumbentLog } from '../../../src/problem/incumbents.js';
import { inSense } from '../../../src/problem/problem.js';
import { factorsOf } from '../../../src/solvers/search/assignments/factors.js';
import { withPenaltiesAsRows } from '../../../src/solvers/search/assignments/penalties.js';
import { findAssignment } from '../../../src/solvers/search/assignments/structure.js';
import { AssignmentWalk } from '../../../src/solvers/search/assignments/walk.js';
import { SearchContext } from '../../../src/solvers/search/context.js';
import { bruteForce, denseModel, meetsRows, permuted, problemOf, valueAt } from '../../support/problems.js';
import { alone, contextOf, range, strategyOf, tuples } from '../../support/search.js';
import { solve } from '../../support/solvers.js';

const matrix = (size, entry) => range(size).map((i) => range(size).map((j) => entry(i, j)));

/** Variable `item * places + place` puts the item there. */
function placing(seed, { items, places, placeRows, products, itemLower = 1, sideRows = 0 }) {
  const random = new Random('placing', seed);
  const n = items * places;
  const [itemOf, placeOf] = [(k) => Math.floor(k / places), (k) => k % places];
  const [flows, distances] = [items, places].map((size) => matrix(size, () => random.between(1, 30)));
  const product = {
    asymmetric: (a, b) => flows[itemOf(a)][itemOf(b)] * distances[placeOf(a)][placeOf(b)],
    symmetric: (a, b) => flows[itemOf(a)][itemOf(b)] * Math.abs(placeOf(a) - placeOf(b)),
    any: () => random.between(-200, 200),
    sparse: () => (random.next() < 0.03 ? random.between(-200, 200) : 0),
  }[products];
  const row = (entry, lower, upper) => ({ a: range(n).map(entry), lower, upper });
  const sizes = range(items).map(() => random.between(2, 9));
  const room = Math.ceil((1.3 * sizes.reduce((a, b) => a + b)) / places);
  const ofPlace = {
    one: (place) => [row((k) => +(placeOf(k) === place), 1, 1)],
    atMostOne: (place) => [row((k) => +(placeOf(k) === place), -Infinity, 1)],
    capacity: (place) => [row((k) => (placeOf(k) === place ? sizes[itemOf(k)] : 0), -Infinity, room)],
    none: () => [],
  }[placeRows];
  const rows = [
    ...range(items).map((item) => row((k) => +(itemOf(k) === item), itemLower, 1)),
    ...range(places).flatMap(ofPlace),
    ...range(sideRows).map(() => row(() => random.between(0, 9), 4 * items, 5 * items)),
  ];
  const c = range(n).map(() => random.between(-300, 300));
  const model = { n, sense: 'min', constant: 7, c, H: matrix(n, product), rows };
  const values = tuples(items, places + (itemLower === 1 ? 0 : 1))
    .map((choice) => Float64Array.from(range(n), (k) => choice[itemOf(k)] === placeOf(k)))
    .filter((x) => meetsRows(model, x))
    .map((x) => valueAt(model, x));
  return { model, optimum: values.length > 0 ? Math.min(...values) : undefined };
}

const KINDS = {
  'a permutation': { items: 5, places: 5, placeRows: 'one' },
  'more places than items': { items: 4, places: 6, placeRows: 'atMostOne' },
  'a permutation with side rows': { items: 5, places: 5, placeRows: 'one', sideRows: 2 },
  capacities: { items: 6, places: 3, placeRows: 'capacity' },
  'one-hot rows alone': { items: 6, places: 3, placeRows: 'none' },
  'items that may stay out': { items: 5, places: 3, placeRows: 'capacity', itemLower: -Infinity },
};
const products = fc.constantFrom('asymmetric', 'symmetric', 'any', 'sparse');

describe.each(Object.keys(KINDS))('with %s', (kind) => {
  test.each(['assignment-annealing', 'assignment-tabu'])(
    '%s alone reaches the optimum, in any order of the file',
    async (name) => {
      await fc.assert(
        fc.asyncProperty(fc.nat(), products, async (seed, products) => {
          const { model, optimum } = placing(seed, { ...KINDS[kind], products });
          const problem = problemOf(permuted(model, new Random(seed)).model);
          expect((await alone(name, contextOf(problem), 4, 150)).objective).toBe(optimum);
        }),
        { numRuns: 6 },
      );
    },
  );

  test("the kernel's objective does not drift from the true one", () => {
    fc.assert(
      fc.property(fc.nat(), products, (seed, products) => {
        const problem = problemOf(placing(seed, { ...KINDS[kind], products }).model);
        const walk = new AssignmentWalk(contextOf(problem), problem, findAssignment(problem));
        const rests = range(6).flatMap((round) => {
          walk.startRound(new Float64Array(problem.linear.length), { growth: [0.1, 0.1], decayFactor: [1, 1] });
          if (round % 2) walk.kernel.anneal(30, walk.unit);
          else walk.kernel.move(30, 100, 3);
          return walk.kernel.bestObjective < Infinity ? [walk.endRound() - walk.kernel.bestObjective] : [];
        });
        for (const rest of rests) expect(rest).toBeCloseTo(rests[0], 1);
      }),
      { numRuns: 12 },
    );
  });
});

test('variables outside the one-hot rows are items too', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const oneHot = (first) => ({ a: range(11).map((k) => +(k >= first && k < first + 4)), lower: 1, upper: 1 });
      const model = { ...denseModel(seed, 11), rows: [oneHot(0), oneHot(5)] };
      const problem = problemOf(model);
      const { objective, claimed } = await alone('assignment-annealing', contextOf(problem), 2, 200);
      expect([objective, inSense(model.sense, claimed)]).toEqual([bruteForce(model), bruteForce(model)]);
    }),
    { numRuns: 10 },
  );
});

test('items that cannot all have a place leave the proof to the other strategies', async () => {
  const { model } = placing(0, { items: 5, places: 4, placeRows: 'atMostOne', products: 'any' });
  expect((await solve('search', problemOf(model), { iterations: 200_000 })).status).toBe('infeasible');
});

describe('flows and distances', () => {
  const factorsIn = (model) => factorsOf(problemOf(model), findAssignment(problemOf(model)));

  test.each(['a permutation', 'capacities'])('are found for %s, if the products have that form', (kind) => {
    const counts = ['symmetric', 'asymmetric', 'any'].map(
      (products) => factorsIn(permuted(placing(1, { ...KINDS[kind], products }).model, new Random(2)).model)?.length,
    );
    expect(counts).toEqual([1, 2, undefined]);
  });

  test('are not taken for products of which one is missing', () => {
    const { model } = placing(1, { ...KINDS['a permutation'], products: 'symmetric' });
    model.H[13][24] = model.H[24][13] = 0;
    expect(factorsIn(model)).toBeUndefined();
  });
});

describe('rows that a QUBO writes as penalties', () => {
  /** Adds weight · (a·x − 1)² for each row. */
  const penalised = (model, weight) => ({
    ...model,
    rows: [],
    constant: model.constant + weight * model.rows.length,
    c: model.c.map((cost, k) => cost - 2 * weight * model.rows.filter(({ a }) => a[k]).length),
    H: model.H.map((line, i) =>
      line.map((value, j) => value + weight * model.rows.filter(({ a }) => a[i] && a[j]).length),
    ),
  });
  const groupsOf = ({ start, index }) =>
    range(start.length - 1).map((row) => index.slice(start[row], start[row + 1]).join());

  test.each(['a permutation', 'one-hot rows alone'])('are found again for %s', async (kind) => {
    const { model, optimum } = placing(4, { ...KINDS[kind], products: 'asymmetric' });
    const shuffled = permuted(model, new Random(5)).model;
    const qubo = problemOf(penalised(shuffled, 20_000));
    const { objective, x } = await solve('search', qubo, { iterations: 25_000 });
    expect(objective).toBe(optimum);
    expect(groupsOf(withPenaltiesAsRows(qubo, x).rows).sort()).toEqual(groupsOf(problemOf(shuffled).rows).sort());
  });

  test('are not seen in a random QUBO', async () => {
    const qubo = problemOf(denseModel(1, 60, 0));
    const { x } = await solve('search', qubo, { iterations: 1000 });
    expect(findAssignment(withPenaltiesAsRows(qubo, x))).toBeUndefined();
  });
});

test('a cooling ends at once when the search is cancelled', () => {
  const problem = problemOf(placing(0, { ...KINDS['a permutation'], products: 'any' }).model);
  const budget = new Budget({ seconds: 3600 }, new Int32Array(1));
  const log = new IncumbentLog(problem, budget, () => budget.cancellation.fill(1));
  const context = new SearchContext(log, new Random(0), { budget });
  expect(strategyOf('assignment-annealing', context).work(budget).reached).toBe(log.best.objective);
});
