import { Random } from '../../src/base/random.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { allPoints, denseModel, meetsRows, problemOf, valueAt } from './problems.js';
import { range, tuples } from './search.js';

// Problems too large for the search to enumerate, whose optimum their structure gives away.

const row = (n, entries, lower, upper) => ({ a: range(n).map((k) => new Map(entries).get(k) ?? 0), lower, upper });

/** `candidates` lists the ones of points among which are all the feasible. */
function solvedAmong(n, rows, candidates) {
  const model = { ...denseModel(5, n), sense: 'min', rows };
  const points = candidates
    .map((ones) => Float64Array.from(range(n), (k) => ones.includes(k)))
    .filter((x) => meetsRows(model, x));
  const values = points.map((x) => valueAt(model, x));
  return {
    problem: problemOf(model),
    optimum: Math.min(...values),
    worst: points[values.indexOf(Math.max(...values))],
  };
}

function placing(items, places, placeRow) {
  const n = items * places;
  const itemRows = range(items).map((item) =>
    row(
      n,
      range(places).map((place) => [item * places + place, 1]),
      1,
      1,
    ),
  );
  const candidates = tuples(items, places).map((choice) => choice.map((place, item) => item * places + place));
  return solvedAmong(n, [...itemRows, ...range(places).map((place) => placeRow(n, place))], candidates);
}

/** Open facilities share each client. Squared costs part a client in proportion to 1/cost; linear ones do not part it. */
function facilities(isSquared) {
  const [random, builder] = [new Random('facilities'), new ProblemBuilder()];
  const opening = range(8).map(() => random.between(5, 40));
  const costs = range(10).map(() => range(8).map(() => random.between(1, 60)));
  opening.forEach((cost, site) => builder.addLinear(builder.addBinary(`open${site}`), cost));
  costs.forEach((line, client) => {
    const shares = line.map((cost, site) => {
      const share = builder.addContinuous(`share${client}_${site}`, 0, Infinity);
      if (isSquared) builder.addProduct(share, share, cost);
      else builder.addLinear(share, cost);
      builder.addRow({ name: 'link', lower: -Infinity, upper: 0 }, [
        [share, 1],
        [site, -1],
      ]);
      return [share, 1];
    });
    builder.addRow({ name: 'demand', lower: 1, upper: 1 }, shares);
  });
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const serve = (open) => (isSquared ? 1 / sum(open.map((cost) => 1 / cost)) : Math.min(...open));
  const totals = [...allPoints(8)].map(
    (x) =>
      sum(opening.filter((_, site) => x[site])) + sum(costs.map((line) => serve(line.filter((_, site) => x[site])))),
  );
  return { problem: builder.build(), optimum: Math.min(...totals) };
}

export const STRUCTURED = {
  assignment: () =>
    placing(5, 5, (n, place) =>
      row(
        n,
        range(5).map((item) => [item * 5 + place, 1]),
        1,
        1,
      ),
    ),

  capacities: () =>
    placing(7, 3, (n, place) =>
      row(
        n,
        range(7).map((item) => [item * 3 + place, item + 2]),
        -Infinity,
        13,
      ),
    ),

  /** Six triangles, of each of which one corner at most is taken, with more conflicts between them. */
  conflicts() {
    const pairs = range(18).flatMap((k) => [
      [k, k - (k % 3) + ((k + 1) % 3)],
      [k, (k + 7) % 18],
    ]);
    const candidates = tuples(6, 4).map((choice) =>
      choice.flatMap((corner, triangle) => (corner < 3 ? [3 * triangle + corner] : [])),
    );
    return solvedAmong(
      18,
      pairs.map((pair) =>
        row(
          18,
          pair.map((k) => [k, 1]),
          -Infinity,
          1,
        ),
      ),
      candidates,
    );
  },

  /** A path right and down through a grid of 5 × 5 nodes. */
  flow() {
    const arcs = range(25).flatMap((node) => [
      ...(node % 5 < 4 ? [[node, node + 1]] : []),
      ...(node < 20 ? [[node, node + 5]] : []),
    ]);
    const rows = range(25).map((node) => {
      const supply = Number(node === 0) - Number(node === 24);
      return row(
        arcs.length,
        arcs.map(([from, to], arc) => [arc, Number(from === node) - Number(to === node)]),
        supply,
        supply,
      );
    });
    const pathsFrom = (node) =>
      node === 24
        ? [[]]
        : arcs.flatMap(([from, to], arc) => (from === node ? pathsFrom(to).map((rest) => [arc, ...rest]) : []));
    return solvedAmong(arcs.length, rows, pathsFrom(0));
  },

  /** Only neighbours in a line are multiplied, so dynamic programming gives the optimum. */
  chain() {
    const [random, builder] = [new Random('chain'), new ProblemBuilder()];
    let [endingInZero, endingInOne] = [0, Infinity];
    for (let k = 0; k < 61; k++) {
      const [cost, link] = [2 * random.next() - 1, 4 * random.next() - 2];
      builder.addLinear(builder.addBinary(`v${k}`), cost);
      if (k > 0) builder.addProduct(k - 1, k, link);
      [endingInZero, endingInOne] = [
        Math.min(endingInZero, endingInOne),
        cost + Math.min(endingInZero, endingInOne + link),
      ];
    }
    return { problem: builder.build(), optimum: Math.min(endingInZero, endingInOne) };
  },

  facilities: () => facilities(true),
  linearFacilities: () => facilities(false),
};
